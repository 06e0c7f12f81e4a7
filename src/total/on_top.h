// A total with fixed amounts on top. Each question is one about the total under
// them, and is as exact.
#pragma once

#include "exact/answers.h"
#include "model/kinds.h"

namespace nefrisk {

std::unique_ptr<Answers> on_top(std::unique_ptr<Answers> total,
                                std::vector<Fixed> amounts);

}  // namespace nefrisk
