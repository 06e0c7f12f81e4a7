// Importance sampling for one segment with a NefClaim. The count is drawn in
// strata, in proportion to its mass times the noise that it brings. The sum of
// that many claims is then tilted to have mean x, up or down, and the smaller
// of its two tails is estimated.
#pragma once

#include <optional>

#include "claim/nef_density.h"
#include "claim/nef_sampler.h"
#include "model/loss.h"
#include "simulate/count_cells.h"
#include "simulate/estimator.h"

namespace nefrisk {

class CountTilt final : public Estimator {
 public:
  CountTilt(const Segment& segment, double x);

  Traits traits() const override;
  void sample(std::size_t first, std::size_t samples, Stream& stream,
              Workers& workers, Tally& tally) const override;

 private:
  CountCells make_cells(bool upper) const;
  double log_noise(double n, bool upper) const;
  bool is_skewed(double tilted_shape) const;
  double draw_skewed_log_tail(const NefClaim& sum, Stream& stream) const;
  double weigh(double n, double log_weight, Stream& stream) const;

  CountLaw count_;
  NefClaim claim_;
  double x_;
  NefSampler sampler_;
  CountCells cells_;
  bool upper_ = true;
  std::optional<NefDensity> density_;
};

}  // namespace nefrisk
