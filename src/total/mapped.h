// Annual terms on a whole total: h(S), for a payment h. Since h never falls,
// each question is one about S, and is as exact.
#pragma once

#include "claim/payment.h"
#include "exact/answers.h"

namespace nefrisk {

std::unique_ptr<Answers> mapped(std::unique_ptr<Answers> total, Payment annual);

}  // namespace nefrisk
