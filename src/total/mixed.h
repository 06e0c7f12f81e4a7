// The answers for a mixture, from those for its children. A probability or a
// premium is their weighted mean, and a quantile is a root of the tail.
#pragma once

#include "exact/answers.h"

namespace nefrisk {

// With `workers`, the children are asked on several threads.
std::unique_ptr<Answers> mixed(std::vector<std::unique_ptr<Answers>> children,
                               std::vector<double> weights, Workers* workers);

}  // namespace nefrisk
