// The transform of an additive tree at the lowest frequencies of a period,
// which are all that a smooth reading of its law needs. They are
//
//   t = tilt - 4 pi i (m + 1/4) / period,   for -size / 2 <= m < size / 2,
//
// in the order of lattice.h. Only the claims go on a fine lattice. Each is
// shared among its six nearest points, which keeps five moments; thousands of
// small claims then need a far coarser lattice than with four.
#pragma once

#include "exact/engine.h"
#include "exact/grid/lattice.h"
#include "model/transforms.h"

namespace nefrisk {

struct LowBand {
  double top;        // the greatest amount that will be read
  std::size_t size;  // even
  // As a share of the total: finer detail will be smoothed away.
  double blur;

  // Rounding grows by exp(kDamping) at the top, and aliasing is exp(-3
  // kDamping).
  static constexpr double kDamping = 9;
  double period() const { return 3 * top; }
  Complex frequency(std::size_t m) const;
  // The lattice with these frequencies, or with 2^fineness times as many.
  Lattice lattice(int fineness, double more_tilt = 0) const;

  // E exp(t S) - 1; and for each part, E S_j exp(t S). Both add to `work`.
  Spectrum growth(const Tree& tree, int fineness, Workers& workers,
                  double& work) const;
  std::vector<Spectrum> shares(const Tree& tree, int fineness, Workers& workers,
                               double& work) const;

  // The function with this transform, at the points of lattice(0) up to the
  // top, and how far rounding may move its value at 0.
  struct Values {
    std::vector<double> values;
    double step, noise;
  };
  Values invert(const Spectrum& transform) const;
};

// Each part's share of the totals above x, where their law is smooth.
std::vector<Approximation> smooth_shares(const Tree& tree, double x,
                                         Workers& workers);

}  // namespace nefrisk
