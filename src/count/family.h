// What the count families share. Each is a natural exponential family with
// mean m, dispersion p (`size`) and variance function V, and for n >= 1
//
//   P(N = n) = exp(correction(n) - deviance(n)) / sqrt(2 pi V(n)),
//   deviance(n) = the integral of (n - u) / V(u) from m to n.
//
// A family derives from CountFamily and gives
//   dispersion(n)    V(n) / n, which never decreases
//   cubic_term()     the coefficient of n^3 in V(n)
//   deviance(n), slope(n), correction(n)      slope is the deviance's
//   tilt_limit()     the least upper bound of s with E exp(s N) finite
//   cumulant(s)      log E exp(s N), for real or complex s
//   over_zero(s)     cumulant(s) - log P(N = 0), accurate where it is small
//   tilted_mean(s)   the derivative of the cumulant function
// and replaces the defaults below where they do not hold.
#pragma once

#include <cmath>

#include "numeric/complex.h"
#include "numeric/log_space.h"
#include "numeric/stirling.h"

namespace nefrisk {

class CountFamily {
 public:
  CountFamily(double size, double mean) : p_(size), m_(mean) {}

  double size() const { return p_; }
  double mean() const { return m_; }

  // Odd masses stand above their smooth curve, and even ones below, by the
  // share exp(log_swing()).
  static double log_swing() { return -kInf; }

  // An upper bound of correction(k) for all k >= n.
  static double correction_bound(double /*n*/) { return 0; }

  // The paper's accept-reject sampler proposes groups of kZipfGroup counts. A
  // count in group k >= 1 has mass at most exp(log_zipf_bound()) / k^(3/2).
  static constexpr int kZipfGroup = 1;
  static double log_zipf_bound() { return kInf; }

 protected:
  double p_;
  double m_;
};

}  // namespace nefrisk
