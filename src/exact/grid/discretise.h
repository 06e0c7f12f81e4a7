// A claim, capped, on a lattice. Each payment is shared among its nearest
// points by polynomial interpolation, which keeps its first moments. The result
// is the probability above each point, less 1 below point 0, so that the
// claim's transform is 1 + (z - 1) times that of the result.
#pragma once

#include <vector>

#include "claim/claim_law.h"

namespace nefrisk {

// Among four points. Element i is for point i - 1. Unless the transform is to
// be `tilted_up`, a tail that it would round away is left out.
std::vector<double> discretise(const ClaimLaw& claim, double step, double cap,
                               bool tilted_up);
// Among six, and not tilted up. Element i is for point i - 2.
std::vector<double> discretise_finely(const ClaimLaw& claim, double step,
                                      double cap);

}  // namespace nefrisk
