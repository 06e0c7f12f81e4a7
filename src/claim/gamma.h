// Gamma: density rate^shape x^(shape - 1) exp(-rate x) / Gamma(shape).
#pragma once

#include "claim/nef_claim.h"

namespace nefrisk {

LogValue evaluate_gamma(const NefClaim& law, const ClaimTilt& tilt,
                        Quantity quantity, double x);

}  // namespace nefrisk
