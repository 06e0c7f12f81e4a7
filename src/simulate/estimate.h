// Runs an estimator of P(S > x) for a number of samples, or until it is
// accurate.
#pragma once

#include <cstdint>
#include <string>

#include "model/node.h"
#include "numeric/workers.h"

namespace nefrisk {

// The most simple draws that a run makes in search of an accuracy.
inline constexpr double kMostWork = 4e9;
// The most that a call may be asked for outright.
inline constexpr double kMostAskedWork = 1e12;

// Throws if `work`, in simple draws, is past that limit.
void check_work(double work);

struct Goal {
  double samples;         // or NaN, to sample until
  double relative_error;  // this is met
};

struct Estimate {
  double log = -kInf;
  double relative_error = kInf;
  double samples = 0;
  // As many equal weights would give the estimate the same relative spread.
  double hits = 0;
  double largest_share = 0;  // of the estimate that one sample brought
  double log_bound = 0;  // Chernoff's, where there are too few hits to go by
  bool capped = false;
};

// `method` is "is", "mc" or "common_tilt", and 0 < x < infinity.
Estimate estimate_tail(const Tree& tree, double x, const std::string& method,
                       Goal goal, std::uint64_t seed, Workers& workers);

}  // namespace nefrisk
