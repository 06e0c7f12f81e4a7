// A model is a tree of nodes, each of one kind; kinds.h lists them. A node
// never changes, so trees share their branches. A kind gives its moments, a
// draw of a year and, where its total is a sum over claims, its transform. With
// only the first two, every question about it is answered by sampling.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "claim/payment.h"
#include "model/factor.h"
#include "model/loss.h"
#include "model/year.h"
#include "numeric/solve.h"

namespace nefrisk {

class Node;
using Tree = std::shared_ptr<const Node>;

struct Transforms;
using Payments = std::vector<Payment>;

// The first three cumulants as polynomials in a multiple g of the exposure:
// mean g, second[0] g + second[1] g^2, and so on.
struct Growth {
  double mean = 0;
  std::array<double, 2> second{};
  std::array<double, 3> third{};

  Growth with(const Factor& factor) const;
};

// What the nearest cover above a segment does with its claims.
struct CoverAbove {
  double retention = 0;  // it pays nothing on those up to this
  double knot = kInf;    // and is linear in those up to this
};

// A tree as its segments, and the shocks on runs of them. Both are in the order
// in which a year meets them. Given the shocks, the segments are independent.
struct ShockedSegments {
  explicit ShockedSegments(const Tree& tree);

  struct Shock {
    Factor factor;
    std::size_t first, end;
  };
  // What the shocks multiply a segment's exposure and its amounts by.
  struct Given {
    double exposure = 1;
    double scale = 1;
  };
  // For each segment, from the logarithm of each shock's factor.
  std::vector<Given> given(const std::vector<double>& logs) const;
  // These two are for a tree that is flat, and one that is not covered.
  Loss loss() const;
  std::vector<double> part_means() const;

  std::vector<Segment> segments;
  std::vector<std::size_t> parts;
  std::vector<CoverAbove> covers;
  // A year meets one child of a mixture. These are the chance that it meets
  // each segment, and a slot that no other segment of that year has.
  std::vector<double> weights;
  std::vector<std::size_t> slots;
  std::size_t next_slot = 0;
  std::vector<Shock> shocks;
};

class Node : public std::enable_shared_from_this<Node> {
 public:
  // What holds of a node together with all those below it.
  struct Traits {
    bool shocked = false;
    bool covered = false;  // is it more than segments, sums and shocks?
    bool flat = true;      // is it a Loss, which the engines take?
    bool additive = true;  // is the total a sum over claims?
    bool single = false;   // is there at most one claim?
    bool fluid = true;     // can a fluid year stand for its years?
    bool joined = false;   // has it a copula?
    // Do its parts share events or treaties? See pooled(), in programme.h.
    bool shared = false;
    std::size_t scenarios = 1;  // the most children that a mixture has
    Place size;                 // how far a year moves in it
    double leaves = 0;  // about how many claims' transforms its own takes
    // The first and the last of the sums that a total is allocated to.
    std::size_t part = 0, last_part = 0;
    // Equal for equal trees; 0 if that cannot be known.
    std::uint64_t key = 1;

    bool split() const { return last_part > part; }
  };

  virtual ~Node() = default;
  const Traits& traits() const { return traits_; }
  const std::vector<Tree>& children() const { return children_; }
  const Tree& child() const { return children_.front(); }

  // Each default below is that of a sum of independent children.

  // Other trees.

  // The same kind of node, on other children.
  virtual Tree over(std::vector<Tree> children) const = 0;
  template <class Change>
  Tree over_each(Change change) const {
    std::vector<Tree> changed;
    for (const Tree& own : children_) changed.push_back(change(own));
    return over(std::move(changed));
  }
  // The total of the `wanted` parts, as the one part `part`; null if it has
  // none of them.
  Tree only(const Parts& wanted, std::size_t part) const;
  Tree whole(std::size_t part) const {
    return only(Parts(traits_.last_part + 1, true), part);
  }
  // With every count's exposure multiplied.
  virtual Tree exposed(double times) const;
  // The sum of what is paid on each claim; see per_claim().
  virtual Tree paying(const Payment& each) const;
  // Does a frequency shock on it do the same as one on each child?
  virtual bool passes_exposure() const { return false; }
  // For an additive tree: with no covers, and each claim as `each` pays it when
  // no shock moves it. With `capped`, rare claims are held down, so that it has
  // all moments. It shows the size and the spread of a typical year.
  virtual Tree sketch(const Payment& each, bool capped) const;
  virtual void flatten(ShockedSegments& flat, CoverAbove cover) const;

  // Moments and bounds.

  // For a tree that is not covered.
  virtual Growth growth() const;
  std::array<double, 3> cumulants() const;
  // For an additive tree: the mean of what `each` pays on its claims.
  virtual Integral paid_mean(const Payment& each) const;
  // Moments of this order and above are infinite.
  virtual double tail_index() const;
  Doubt doubt() const;
  // A bound of each claim that it hands to a cover above it.
  virtual double greatest_claim() const;
  // A bound of the total, if no claim is above `cap`, nor above its own law's
  // end unless `scaled`.
  virtual double greatest_total(double cap, bool scaled) const;
  double greatest_total() const { return greatest_total(kInf, false); }

  // Years; see year.h.

  // Gives the total.
  virtual double draw(Year& year, YearContext context) const;
  virtual void flow(FluidWalk& walk) const;

  // The law of an additive tree; see transforms.h.

  // log E z^S at each frequency, for each multiple of the exposure.
  std::vector<Spectrum> log_transforms(
      Transforms& request, const Payments& each,
      const std::vector<double>& exposures) const;
  // The atoms of what `each` pays on a claim, with their expected numbers.
  virtual void add_atoms(const Payment& each, std::vector<Atom>& atoms) const;

 protected:
  // A kind then amends the traits, which begin as those of a sum.
  explicit Node(std::vector<Tree> children);
  // As only(), where some of its parts are wanted.
  virtual Tree own_parts(const Parts& wanted, std::size_t part) const;
  // Draws a child. If that is one part, the year files it as such.
  static double draw_part(const Tree& child, Year& year, YearContext context);
  // Files the total of a part that has no claims to list.
  void file(std::size_t part, double amount, Year& year,
            const YearContext& context) const;
  virtual std::vector<Spectrum> own_transforms(
      Transforms& request, const Payments& each,
      const std::vector<double>& exposures) const;
  // For a kind that is a shock on its child.
  void flatten_shock(const Factor& factor, ShockedSegments& flat,
                     CoverAbove cover) const;

  Traits traits_;

 private:
  std::vector<Tree> children_;
};

// A key with one more number in it; 0 stays 0.
std::uint64_t with_number(std::uint64_t key, double number);
std::uint64_t with_payment(std::uint64_t key, const Payment& payment);
// The key of a tree under a programme, of which some parts are wanted.
std::uint64_t with_programme(const Tree& tree, const Programme& programme,
                             const Parts& wanted);

}  // namespace nefrisk
