// Inverse Gaussian. With r = x / mean, c = sqrt(mean^2 / (variance r)),
// a = c (r - 1), b = c (r + 1) and Mills' ratio R,
//   P(X > x) = dnorm(a) (R(a) - R(b)),
// a form that does not overflow for sums of many claims (Shuster 1968).
#pragma once

#include "claim/nef_claim.h"
#include "random/variates.h"

namespace nefrisk {

// False where the form cancels; the stable integral serves there.
bool inverse_gaussian_is_accurate(const NefClaim& law, const ClaimTilt& tilt,
                                  Quantity quantity);

// Below the mean, kStopLoss gives E (x - X)+.
LogValue evaluate_inverse_gaussian(const NefClaim& law, const ClaimTilt& tilt,
                                   Quantity quantity, double x);

// A draw over its mean, by the method of Michael, Schucany and Haas (1976).
inline double draw_inverse_gaussian(double shape, Stream& stream) {
  const double w = square(draw_normal(stream)) / (4 * shape);
  const double large = w < 1e150 ? 1 + w + std::sqrt(w * (w + 2)) : 2 * w;
  // The two roots multiply to 1. Taking the small one by division avoids the
  // cancellation that makes draws negative when the law is very skewed.
  const std::array<double, 2> roots{1 / large, large};
  return roots[stream.uniform() * (1 + large) < 1 ? 1 : 0];
}

}  // namespace nefrisk
