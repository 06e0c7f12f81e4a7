// The tilted stable law by its own parameters, where the tilt may be 0.
#pragma once

#include <optional>

#include "claim/nef_claim.h"
#include "claim/nef_sampler.h"

namespace nefrisk {

class TiltedStable {
 public:
  // Nothing, if the parameters are invalid or past what doubles can carry.
  static std::optional<TiltedStable> make(double alpha, double tilt,
                                          double intensity);

  // For any x but NaN.
  double log_density(double x) const;
  LogValue tail(double x, bool lower) const;
  double quantile(double log_lower, double log_upper) const;

  // The sampler must have this law's alpha.
  double draw(const NefSampler& sampler, Stream& stream) const {
    if (tilted_)
      return sampler.draw(tilted_->shape(), stream) / tilted_->rate();
    return sampler.stable().draw_untilted(std::log(intensity_), stream);
  }

 private:
  TiltedStable(double alpha, double intensity, std::optional<NefClaim> tilted)
      : alpha_(alpha), intensity_(intensity), tilted_(tilted) {}

  LogValue evaluate(Quantity quantity, double x) const;
  // Near the middle of the law.
  double log_center() const;

  double alpha_;
  double intensity_;
  std::optional<NefClaim> tilted_;
};

}  // namespace nefrisk
