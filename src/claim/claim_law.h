// The size Y >= 0 of one claim: a continuous part, whose mass may be below 1,
// and a list of atoms. A family gives the density and the survival function of
// its continuous part. Everything else follows from those two.
//
// "survival" is always of the continuous part, and "tail" of the whole law.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "numeric/intervals.h"
#include "numeric/lazy.h"
#include "numeric/log_space.h"
#include "random/stream.h"

namespace nefrisk {

class ClaimLaw;
class NefClaim;
using Claim = std::shared_ptr<const ClaimLaw>;

struct Atom {
  double at;
  double mass;
};

// One law of a mixture.
struct Component {
  Claim law;
  double log_weight;
};

// How well a law is known. Only a user's own cdf has doubts.
struct Doubt {
  double survival = 0;  // the absolute error of a probability
  // Those of the first three moments, which come from the far tail. One that is
  // infinite means that the moment may or may not exist.
  std::array<double, 3> moments{};

  void add(const Doubt& other, double times) {
    survival += times * other.survival;
    for (std::size_t i = 0; i < moments.size(); ++i)
      moments[i] += times * other.moments[i];
  }
};

class ClaimLaw : public std::enable_shared_from_this<ClaimLaw> {
 public:
  virtual ~ClaimLaw() = default;

  // The continuous part, for finite y >= 0.
  virtual double log_density(double y) const = 0;
  virtual double log_survival(double y) const = 0;
  // Where the density may be above 0.
  virtual Intervals range() const { return {0, kInf}; }
  // Moments of this order and above are infinite.
  virtual double tail_index() const { return kInf; }

  // Extras, which a law overrides to be faster or more accurate.

  virtual double density(double y) const { return std::exp(log_density(y)); }
  virtual double survival(double y) const { return std::exp(log_survival(y)); }
  // The continuous part's mass up to y. The default underflows at 1e-308.
  virtual double log_cdf(double y) const;
  // Its mass between two amounts; `high` may be infinite. The default asks for
  // three tails, so a law that holds another must pass the question on, or the
  // cost would triple with each level of nesting.
  virtual double log_between(double low, double high) const;
  // The places, in order, where the continuous part is not smooth.
  virtual std::vector<double> knots() const;
  // The least y with P(Y > y) <= u, for 0 < u < 1.
  virtual double upper_quantile(double u) const;
  virtual double draw(Stream& stream) const {
    return upper_quantile(stream.uniform());
  }
  // Fills `out` with independent claims, given that each exceeds `above`, which
  // some must. Below 0 that is no condition.
  virtual void draw_many(double* out, std::size_t size, double above,
                         Stream& stream) const;
  // For a law with a quick upper_quantile(): the amount up to which the density
  // rises, and after which it falls.
  virtual double peak() const { return kNaN; }
  // Set if sums and tilts of the law are closed.
  virtual const NefClaim* closed() const { return nullptr; }
  virtual Doubt doubt() const { return {}; }
  // A law that is not a mixture is its own one component.
  virtual std::vector<Component> components() const {
    return {{shared_from_this(), 0}};
  }

  // The whole law.

  // Those above zero, in order.
  const std::vector<Atom>& atoms() const { return atoms_; }
  double mass_at(double y) const;
  double log_zero() const {
    return up_to_[0] > 0.5 ? std::log1p(-tail(0)) : std::log(up_to_[0]);
  }
  bool discrete() const { return range().parts().empty(); }
  // Every claim lies in this set.
  Intervals support() const;

  // P(Y > y) for y >= 0, and the atoms' part of it.
  double tail(double y) const { return survival(y) + atom_tail(y); }
  double atom_tail(double y) const { return beyond_[atoms_up_to(y)]; }
  // log P(Y <= y) or log P(Y > y), each to its own relative accuracy.
  double log_tail(double y, bool lower) const;
  // The least y whose tail, on the given side, reaches exp(log_p).
  double quantile(double log_p, bool lower) const;

  // Integrals of the tail; see claim_integrals.cpp.

  // Calls add(y, w) so that the sum of w g(y) is the integral of g(y) P(Y > y)
  // from `from` to `to`, for any quartic g.
  using Visitor = std::function<void(double y, double weight)>;
  void integrate(double from, double to, const Visitor& add) const;
  // The same for the survival function less a constant.
  virtual void integrate_survival(double from, double to, double less,
                                  const Visitor& add) const;
  // The integral of the tail: E min((Y - from)+, to - from).
  double area(double from, double to) const;
  // E ((Y - from)+)^order, for order 1, 2 or 3. It may be infinite.
  virtual double moment(int order, double from) const;
  virtual double mean() const { return moment(1, 0); }
  // The mean, the variance and the third cumulant.
  virtual std::array<double, 3> cumulants() const;

 protected:
  // In any order. Atoms at one amount are joined.
  void set_atoms(std::vector<Atom> atoms);
  // All of them, with any at zero.
  static std::vector<Atom> all_atoms(const ClaimLaw& law);
  // The least atom whose atom_tail() is at most u.
  double atom_quantile(double u) const;
  // -log P(Y > y), for a law with no atoms. The hazard at a claim that exceeds
  // y is this plus an exponential draw.
  double hazard(double y) const { return y > 0 ? -log_survival(y) : 0; }

 private:
  // What each integral needs, found once.
  struct Shape {
    std::vector<double> knots;
    double mass, end;  // of the continuous part
  };
  std::size_t atoms_up_to(double y) const;
  double bisect(double log_p, bool lower) const;

  std::vector<Atom> atoms_;
  // Element i is the mass of the first i atoms and that at zero; and the rest.
  std::vector<double> up_to_{0};
  std::vector<double> beyond_{0};
  Lazy<Shape> shape_;
};

}  // namespace nefrisk
