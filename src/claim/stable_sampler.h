// Exact tilted stable draws in bounded expected time.
//
// Tilting Kanter's (1975) representation gives X = mean zeta(u) V, where u and
// log W have a joint density proportional to
//   zeta W exp(-total (zeta h - 1)),   h = (1 - alpha) W + alpha V,
// with V^alpha W^(1 - alpha) = 1 and total = intensity tilt^alpha. As in
// Devroye (2009) and Qu, Dassios and Zhao (2021), the pair is drawn by
// rejection: here u is normal or uniform, and whichever of V and W is tighter
// is gamma.
#pragma once

#include "claim/zolotarev.h"
#include "numeric/complex.h"
#include "random/variates.h"

namespace nefrisk {

class StableSampler {
 public:
  explicit StableSampler(double alpha) : alpha_(alpha), zolotarev_(alpha) {}

  double draw_untilted(double log_intensity, Stream& stream) const;

  // A draw with tilt 1 and mean `shape`.
  double draw(double shape, Stream& stream) const;

 private:
  double alpha_;
  Zolotarev zolotarev_;
};

}  // namespace nefrisk
