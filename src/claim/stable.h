// Tilted stable: Laplace transform exp(-intensity ((tilt + s)^alpha -
// tilt^alpha)).
//
// The inversion integral is taken along its path of steepest descent,
// tilt + s = saddle r(u) exp(i u), on which the exponent falls by
// w = depth (zeta(u)^(1 / (1 - alpha)) - 1). Each quantity is then the mean of
// a positive function of u under w ~ Exp(1), so nothing cancels in either tail.
// Without tilt this is the integral of Zolotarev (1986), section 2.2.
#pragma once

#include "claim/nef_claim.h"

namespace nefrisk {

struct StableSaddle {
  double alpha;
  double log_depth;
  double log_bound;  // Chernoff's
  double log_rate;   // log(saddle / tilt); infinite without tilt
};

StableSaddle stable_saddle(const NefClaim& law, const ClaimTilt& tilt);
StableSaddle untilted_saddle(double alpha, double intensity, double x);

// Below the mean, kStopLoss gives E (x - X)+.
LogValue evaluate_stable(const StableSaddle& saddle, Quantity quantity,
                         double x);

}  // namespace nefrisk
