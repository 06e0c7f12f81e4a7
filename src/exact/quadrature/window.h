// The Fourier series of a loss on one period, from the first few frequencies of
// panels.h. With M(t) = E exp(t S), the density, G(x) = P(0 < S <= x) and the
// integral of G are, for `order` 0, 1 and 2,
//
//   2 / period times the sum of Re (M(t) - P(S = 0)) exp(-t x) / (-t)^order,
//
// but for aliasing; see contour.h. The transform of a large portfolio dies
// away, and the sum just ends. Otherwise its last terms are tapered, which
// converges as fast wherever the law is smooth around x.
#pragma once

#include "exact/quadrature/panels.h"
#include "model/loss.h"
#include "numeric/solve.h"
#include "numeric/workers.h"

namespace nefrisk {

// Each segment's claims on one period.
std::vector<ClaimPanels> claim_panels(const Loss& loss, double period,
                                      Workers& workers);

class Window {
 public:
  // For amounts about a third of the period above `least`, below which the loss
  // has next to no mass. Keeps a reference to `loss`.
  Window(const Loss& loss, double least, double period, Workers& workers);

  double least() const { return least_; }
  double period() const { return period_; }

  // Adds frequencies, unless that cannot help.
  bool extend();
  // The sum, with its absolute error; and the part of that which stays however
  // many frequencies there are.
  struct Sum {
    double value, error, noise;
  };
  Sum at(double x, int order) const;
  // Each segment's E[S_j; S <= x].
  std::vector<Sum> shares(double x) const;
  // The mean of a segment's total, with the claims as the panels have them.
  double mean(std::size_t segment) const;

 private:
  Spectrum log_claim(std::size_t segment, std::size_t block) const;
  // The terms of a series are these times exp(-t (x - least)).
  Sum add_up(const Spectrum& terms, double x) const;

  const Loss* loss_;
  Workers* workers_;
  double least_, period_;
  std::vector<ClaimPanels> claims_;
  double error_ = 0;
  bool smooth_ = true;
  Spectrum cumulants_;
  std::array<Spectrum, 3> terms_;  // by order
  double log_envelope_ = -kInf;    // of |M| beyond the last frequency
};

}  // namespace nefrisk
