// Draws from any law that shares one alpha: claims, their sums and their tilts.
#pragma once

#include "claim/inverse_gaussian.h"
#include "claim/nef_claim.h"
#include "claim/stable_sampler.h"

namespace nefrisk {

class NefSampler {
 public:
  explicit NefSampler(double alpha) : alpha_(alpha), stable_(alpha) {}

  double alpha() const { return alpha_; }
  const StableSampler& stable() const { return stable_; }

  // A draw of the law with this shape and rate 1.
  double draw(double shape, Stream& stream) const {
    // Here the spread is below the rounding of the mean, or there is no claim.
    if (!(shape > 0 && shape < 1e34)) return shape;
    if (alpha_ == 0) return draw_gamma(shape, stream);
    if (alpha_ == 0.5) return shape * draw_inverse_gaussian(shape, stream);
    return stable_.draw(shape, stream);
  }

 private:
  double alpha_;
  StableSampler stable_;
};

}  // namespace nefrisk
