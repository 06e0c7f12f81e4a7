// The law of the largest claim M of a loss, in closed form. With F_j the
// distribution function of a claim of segment j, and K the loss's cumulant
// function of log z_j,
//
//   log P(M <= y) = K(log F_1(y), log F_2(y), ...).
#pragma once

#include "model/loss.h"

namespace nefrisk {

Claim largest_law(Loss loss);

}  // namespace nefrisk
