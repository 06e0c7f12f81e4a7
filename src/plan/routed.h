// Answers that try several routes in turn. Each question goes to the first, and
// on to a later one only if that may do better. The answer with the least error
// is kept.
#pragma once

#include "exact/answers.h"
#include "total/table.h"

namespace nefrisk {

struct Attempt {
  // Which misses it is for.
  enum class For {
    kAll,       // any error above the first attempt's target
    kFarTails,  // beyond where tables have their digits
    kLost,      // elsewhere, with under two digits or past the cap on memory
    kCoarse,    // elsewhere, with more error than sampling would have
  };
  For misses;
  // It adds the quality of any tables that it makes.
  std::function<std::unique_ptr<Answers>(Quality&)> make;
};

// The first attempt takes every question. If some error is `enough`, as for a
// plot, only answers with under two digits go on.
//
// `quality` takes that of each attempt whose answers are used, and must outlive
// them. `mean` answers for the layer that is the whole total.
std::unique_ptr<Answers> routed(std::vector<Attempt> attempts, double enough,
                                Quality& quality,
                                std::function<LogValue()> mean = {});

}  // namespace nefrisk
