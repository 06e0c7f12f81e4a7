// What a buyer pays for a treaty before any claim.
#pragma once

#include "exact/answers.h"
#include "model/kinds.h"

namespace nefrisk {

// The deposit that, with its expected reinstatement premiums, equals the
// expected loss. The treaty's `premiums` are those on a deposit of 1.
double fair_deposit(const Tree& gross, const Treaty& treaty,
                    const EngineOptions& options);
// An amount, shared among the parts of `gross` by their mean losses to the
// treaty's layer.
std::vector<Fixed> shared_by_means(double amount, const Tree& gross,
                                   Treaty treaty, const EngineOptions& options);

}  // namespace nefrisk
