// A lattice for two totals R and C of the same claims. A transform E z^R u^C
// has a run of values, one for each u, at each frequency z of R's own lattice.
#pragma once

#include <utility>

#include "claim/payment.h"
#include "exact/grid/lattice.h"

namespace nefrisk {

class PairLattice {
 public:
  // C has this `step`, and is wanted up to `reach`.
  PairLattice(const Lattice& lattice, double step, double reach);

  std::size_t size() const { return live_.size() * points_; }
  // Keeps only these frequencies of R.
  void keep(std::vector<std::size_t> live) { live_ = std::move(live); }

  // E z^r(Y) u^c(Y) - 1. As in discretise(), cubic interpolation in each
  // direction shares a claim among the nearest points. R is wanted below `cap`.
  Spectrum claim_growth(const ClaimLaw& claim, const Payment& r,
                        const Payment& c, double cap) const;
  // At each z, a bound of the modulus of E z^r(Y) u^c(Y), less 1.
  Spectrum claim_bound(const ClaimLaw& claim, const Payment& r,
                       const Payment& c, double cap) const;
  // z^amount, interpolated likewise.
  Spectrum power(double amount) const;
  // Adds E[z^R; C = c] times weights(c) to `sum`, for each c that is wanted.
  void add_slices(Spectrum transform, Spectrum& sum,
                  const std::function<Spectrum(double c)>& weights) const;

 private:
  // The claim's masses, less 1 at the origin: by C and R, each from point -1.
  std::vector<std::vector<double>> discretise(const ClaimLaw& claim,
                                              const Payment& r,
                                              const Payment& c,
                                              double cap) const;

  const Lattice* lattice_;
  double step_;
  std::int64_t last_;  // the last point of C that is wanted
  std::size_t points_ = 16;
  double damping_;  // -log |u|
  std::vector<std::size_t> live_;
  Spectrum roots_;  // z at each frequency, over that at the first
};

}  // namespace nefrisk
