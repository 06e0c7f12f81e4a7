// The transform of an additive tree, from those of its claims.
//
// Terms on each claim change only the claims' laws, and a sum multiplies. A
// gamma factor on a tree with no other shock has a closed form. Any other
// factor F is averaged over, by the trapezoid rule in its logarithm:
//
//   E z^S = the sum over i of w_i E[z^S | F = f_i].
//
// A node is asked for many exposures at once, so that a frequency shock above
// does not make it transform its claims again.
#pragma once

#include <utility>

#include "model/node.h"
#include "numeric/workers.h"

namespace nefrisk {

struct Transforms {
  // E z^(what is paid on a claim of this part) - 1. There is a payment for each
  // dimension of z.
  std::function<Spectrum(const Claim&, std::size_t part, const Payments&)> leaf;
  Workers* workers;
  double neglected;  // the probability that a rule may leave out
  int fineness = 0;  // each one more shortens the rules' steps
  // The least difference that will show in the result: as an amount, and as a
  // share of the total.
  double step = 0, blur = 0;
  double size = 1;    // of a spectrum, once that is known
  double work = 0;    // in values of claims' transforms; added to
  double top = kInf;  // a claim whose first payment is larger does not show
};

// The deviation of what `each` pays on a tree's common claims, if they are so
// many that they smooth all finer detail of the total; or else 0.
double bulk_of(const Tree& tree, const Payment& each);

// The first frequency, and the others at which a log transform is above the
// rounding that a mean over a shock leaves.
std::vector<std::size_t> live_frequencies(const Spectrum& logs);

// The mean over a factor of the transforms of `tree`.
class FactorRule {
 public:
  // `kink` is the greatest amount at which the factor moves a kink, or 0.
  FactorRule(const Factor& factor, const Tree& tree, const Payments& each,
             double kink, Transforms& request);

  // For the mean over a mixture, which has no factors.
  FactorRule(std::vector<double> weights, Transforms& request)
      : request_(&request), weights_(std::move(weights)) {}

  const std::vector<double>& factors() const { return factors_; }
  // Takes the log transform given factor i, towards mean number `which`.
  void add(std::size_t i, std::size_t which, Spectrum given);
  // The logarithms of the means.
  std::vector<Spectrum> logs();

 private:
  Transforms* request_;
  std::vector<double> factors_, weights_;
  std::vector<Spectrum> growths_;
};

}  // namespace nefrisk
