// Poisson: V(m) = m. It is the limit of every other family as size grows.
#pragma once

#include "count/family.h"

namespace nefrisk {

class Poisson : public CountFamily {
 public:
  Poisson(double /*size*/, double mean) : CountFamily(kInf, mean) {}

  static double dispersion(double /*n*/) { return 1; }
  static double cubic_term() { return 0; }
  static double correction(double n) { return -stirling_error(n); }
  static double tilt_limit() { return kInf; }

  double deviance(double n) const { return poisson_deviance(n, m_, n - m_); }
  double slope(double n) const { return log_ratio(n, m_); }

  template <class T>
  T cumulant(T s) const {
    return m_ * expm1(s);
  }
  template <class T>
  T over_zero(T s) const {
    return m_ * exp(s);
  }
  template <class T>
  T tilted_mean(T s) const {
    return m_ * exp(s);
  }
};

}  // namespace nefrisk
