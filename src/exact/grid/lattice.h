// A lattice: the multiples of a step. The transform of a real sequence f on it
// is the sum of f[k] z^k, with z = exp(t step), at the frequencies t of a
// contour. Those come in conjugate pairs, so the transform of `points` real
// values is one complex FFT of half that length.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "claim/claim_law.h"
#include "exact/contour.h"
#include "model/loss.h"
#include "numeric/complex.h"

namespace nefrisk {

class Lattice {
 public:
  // `points` is a power of two, at least 2.
  Lattice(double tilt, double period, std::size_t points);
  Lattice(const Contour& contour, std::size_t points)
      : Lattice(contour.tilt(), contour.period(), points) {}

  double step() const { return step_; }
  std::size_t frequencies() const { return growth_.size(); }
  // z - 1, where z = exp(t step) at each frequency.
  const Spectrum& growth() const { return growth_; }
  // t step at one frequency.
  Complex exponent(std::size_t frequency) const;

  // The sums of values[i] z^(first + i).
  Spectrum transform(const std::vector<double>& values,
                     std::int64_t first) const;
  // E exp(t Y) - 1 for a claim as discretise() puts it on the lattice.
  Spectrum claim_growth(const ClaimLaw& claim, double cap) const;

  // A run of the values with a given transform, times exp(tilt x).
  class Sequence {
   public:
    Sequence() = default;
    // It holds the points from `low` to `x`, and a margin on each side.
    Sequence(const Lattice& lattice, Spectrum spectrum, double low, double x);

    // NaN outside the run.
    double operator[](std::int64_t index) const {
      const auto place = static_cast<std::size_t>(index - first_);
      if (values_.empty()) return 0;
      return place < values_.size() ? values_[place] : kNaN;
    }

   private:
    std::int64_t first_ = 0;
    std::vector<double> values_;
  };

 private:
  double step_;
  double tilt_;
  Spectrum growth_;
};

}  // namespace nefrisk
