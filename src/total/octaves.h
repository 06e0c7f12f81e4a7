// The law of an additive total, one octave of amounts at a time, in the detail
// that a severity shock leaves of it; see blur.h. An octave is made when it is
// first asked for, and kept.
#pragma once

#include <map>

#include "total/low_band.h"

namespace nefrisk {

class Octaves {
 public:
  // In the logarithm of the amount: the deviation of the normal law whose
  // distribution function is the edge of an octave's window.
  static constexpr double kEdge = 0.05;
  // The functions of the amount y: P(S > y), E min(S, y) and, for part j as
  // number kFirstShare + j, E[S_j; S <= y].
  static constexpr std::size_t kTail = 0, kLimitedMean = 1, kFirstShare = 2;

  // If `tree` has a cover, it must be one part. `log_none` is log P(S = 0).
  Octaves(Factor shock, Tree tree, double log_none);

  // One octave, on one lattice.
  struct Sample {
    std::vector<double> logs, weights;    // log y, and the window times dy / y
    std::vector<double> growths;          // of the rounding, from y = 0
    std::vector<LowBand::Values> curves;  // the shares, or the two others
    std::size_t first = 0;                // the place of the first y in a curve
    double work = 0;
  };
  const Sample& sample(int octave, int fineness, bool shares, Workers& workers);
  // In the logarithm of the amount.
  double start(int octave) const;
  int octave_of(double log_amount) const;
  // Near the amount that the total exceeds with this probability.
  double typical(double tail) const;

  const Factor factor;
  const Tree total;
  const std::vector<double> part_means;
  const double log_zero;

 private:
  double origin() const { return sketch_[0] > 0 ? std::log(sketch_[0]) : 0; }
  Sample make(int octave, int fineness, bool shares, Workers& workers) const;

  std::array<double, 3> sketch_;  // the cumulants without rare claims
  std::map<std::array<int, 3>, Sample> samples_;
};

}  // namespace nefrisk
