#include "claim/shifted.h"

#include <utility>

#include "claim/mixture.h"

namespace nefrisk {
namespace {

class Shifted final : public ClaimLaw {
 public:
  Shifted(Claim law, double amount) : law_(std::move(law)), amount_(amount) {
    std::vector<Atom> atoms = all_atoms(*law_);
    for (Atom& atom : atoms) atom.at += amount;
    set_atoms(std::move(atoms));
  }

  double log_density(double y) const override {
    return y < amount_ ? -kInf : law_->log_density(inner(y));
  }
  double log_survival(double y) const override {
    return law_->log_survival(inner(y));
  }
  double survival(double y) const override { return law_->survival(inner(y)); }
  double log_cdf(double y) const override { return law_->log_cdf(inner(y)); }
  double log_between(double low, double high) const override {
    return law_->log_between(inner(low), inner(high));
  }
  Intervals range() const override {
    std::vector<Intervals::Interval> parts = law_->range().parts();
    for (auto& part : parts) part = {part.low + amount_, part.high + amount_};
    return Intervals(std::move(parts));
  }
  std::vector<double> knots() const override {
    std::vector<double> knots = law_->knots();
    for (double& knot : knots) knot += amount_;
    return knots;
  }
  double tail_index() const override { return law_->tail_index(); }
  Doubt doubt() const override { return law_->doubt(); }
  double upper_quantile(double u) const override {
    return amount_ + law_->upper_quantile(u);
  }
  void integrate_survival(double from, double to, double less,
                          const Visitor& add) const override {
    if (from < amount_)
      ClaimLaw::integrate_survival(from, std::min(to, amount_), less, add);
    if (to <= amount_) return;
    law_->integrate_survival(
        inner(from), inner(to), less,
        [&](double y, double weight) { add(amount_ + y, weight); });
  }

 private:
  double inner(double y) const { return std::max(y - amount_, 0.0); }

  Claim law_;
  double amount_;
};

}  // namespace

Claim shifted(const Claim& claim, double amount) {
  return map_components(claim, [amount](const Claim& law) -> Component {
    return {std::make_shared<Shifted>(law, amount), 0};
  });
}

}  // namespace nefrisk
