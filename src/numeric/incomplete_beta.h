// The tails of the beta law, by the even part of the continued fraction for the
// incomplete beta function. An amount is given as its share x of the range, and
// the share y = 1 - x that is left, so that neither end loses digits.
#pragma once

#include "numeric/log_space.h"

namespace nefrisk {

class IncompleteBeta {
 public:
  // `tolerance` is the relative error at which the fraction is cut off.
  IncompleteBeta(double a, double b, double tolerance = 2 * kEpsilon);

  // log(x^a y^b / B(a, b)), which is log(x y) plus the log density.
  double log_kernel(double x, double y) const;
  // These take that, for x and y above 0.
  double log_tail(double x, double y, double log_kernel, bool lower) const;
  double upper_tail(double x, double y, double kernel) const;

 private:
  // Is the fraction quick for the lower tail? Otherwise it is for the upper.
  bool is_low(double x, double y) const { return x * (b_ + 1) < y * (a_ + 1); }
  // That tail, over the kernel.
  double ratio(double x, double y) const;

  double a_, b_, tolerance_;
  double log_peak_;
};

}  // namespace nefrisk
