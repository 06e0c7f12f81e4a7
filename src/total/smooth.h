// The table of a total whose law is smooth above zero, as under a severity
// shock. The log odds of its tail are tabulated by Chebyshev polynomials in the
// log of the amount.
#pragma once

#include "exact/answers.h"
#include "total/table.h"

namespace nefrisk {

// `answers` are those for `tree`. The table ends at log odds of about `far`, or
// where they are no longer known, and goes on from there in a straight line.
// `tolerance` is what the polynomials may add to the error of the log odds.
Table smooth_table(const Tree& tree, Answers& answers, double far,
                   double tolerance);

}  // namespace nefrisk
