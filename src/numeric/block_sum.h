// Sums of a smooth function over long runs of integers, by Gauss rules for the
// discrete uniform measure (the zeros of the Gram polynomials).
#pragma once

#include <vector>

#include "numeric/solve.h"

namespace nefrisk {

// A place where a function may change quickly, and the scale on which it does.
struct Landmark {
  double at;
  double width;
};

// The longest block from `first`, a power of two, that is no longer than its
// distance from each landmark unless it is within that landmark's width.
double block_length(double first, const std::vector<Landmark>& landmarks);

// The sum of f(first + stride k) over 0 <= k < length, a power of two. Blocks
// are halved until their error is below `floor` or `relative` times their sum.
Integral block_sum(const Function& f, double first, double stride,
                   double length, double relative, double floor);

}  // namespace nefrisk
