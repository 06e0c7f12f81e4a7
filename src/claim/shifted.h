// A claim with a fixed amount added to it.
#pragma once

#include "claim/claim_law.h"

namespace nefrisk {

// `amount` is at least 0.
Claim shifted(const Claim& claim, double amount);

}  // namespace nefrisk
