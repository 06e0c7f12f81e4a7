// The answers for a model that holds tables. Each question is put to the model
// with the best law of every table, and to that with the raised law. Their
// difference is added to the error.
#pragma once

#include "exact/answers.h"
#include "total/table.h"

namespace nefrisk {

// `quality` is that of the tables.
std::unique_ptr<Answers> bracketed(std::unique_ptr<Answers> best,
                                   std::unique_ptr<Answers> raised,
                                   const Quality& quality);

}  // namespace nefrisk
