// Transforms of totals on a lattice, as E z^S - 1 at each frequency. That of an
// additive tree comes from its nodes; see model/transforms.h.
//
// One treaty with both kinds of term leaves R + h(C), where C is the total in
// its layer, R the total outside it, and h what the annual terms leave of C.
// Each claim adds to both, so a claim's transform E z^r u^c goes into the
// count's generating function. Inverting in u alone
// gives P_c(z) = E[z^R; C = c], and
//
//   E z^(R + h(C)) = the sum over c of P_c(z) z^h(c).
//
// Past its last knot h(c) = s c + d. So where many c would count, the sum is
// z^d E z^(R + s C), which has one dimension, plus the terms up to that knot of
// P_c(z) (z^h(c) - z^(s c + d)).
#pragma once

#include <optional>

#include "exact/grid/lattice.h"
#include "model/kinds.h"
#include "model/transforms.h"

namespace nefrisk {

// The sum of what `kept` pays on the claims of an additive tree, which is R,
// and perhaps one term on the same claims, which is h(C).
struct ClaimsTotal {
  Tree claims;
  Payment kept{};
  std::optional<Term> term{};
};

// The longest step that divides the first amount and as many more as it can
// while it is at least `least`.
double common_unit(const std::vector<double>& amounts, double least);
// The amounts of the likeliest atoms of what `each` pays, in order of that.
std::vector<double> heavy_atoms(const Tree& tree, const Payment& each);
// The log probability that `each` pays on no claim of an additive tree, or else
// only atoms.
double log_none(const Tree& tree, const Payment& each, bool but_atoms,
                Workers& workers);

class TotalTransform {
 public:
  // `neglected` is the probability that the rule for a shock may leave out.
  TotalTransform(ClaimsTotal total, double neglected, Workers& workers);

  // The total is right up to `top`. Each step in `fineness` refines what the
  // lattice does not: the rule for shocks, and the lattice of C.
  Spectrum growth(const Lattice& lattice, double top, int fineness);
  // P(S > 0), or NaN if that takes a lattice.
  double positive() const;

  // Is it a joint law that many claims make smooth?
  bool smooth() const { return bulk_ > 0 && !lumpy_; }

  // Of the last call: the values of claims' transforms, and the most at once.
  double work() const { return request_.work; }
  double size() const { return request_.size; }

 private:
  // `leaf` gives E z^(what is paid on a claim) - 1.
  template <class Leaf>
  Spectrum cumulant(const Payments& each, Leaf leaf);
  Spectrum additive(const Payment& each, const Lattice& lattice, double cap);
  Spectrum joint(const Lattice& lattice, double cap);

  ClaimsTotal total_;
  Transforms request_;
  std::vector<double> ceded_steps_;  // what the step of C should divide
  double bulk_ = 0;                  // of R; see bulk_of()
  bool lumpy_ = false;  // has R atoms, which would leave the points of C bare?
};

}  // namespace nefrisk
