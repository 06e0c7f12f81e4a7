// The two pieces of Loader's (2000) saddlepoint form of a probability, which
// stays accurate where differences of log-gamma values cancel.
#pragma once

#include <cmath>
#include <complex>

#include "numeric/complex.h"
#include "numeric/log_space.h"

namespace nefrisk {

inline constexpr double kStirlingStart = 12;

template <class T>
T stirling_series(T inverse) {
  const T w = inverse * inverse;
  const T rest = 1.0 / 1680 - w * (1.0 / 1188 - w * (691.0 / 360360));
  return inverse * (1.0 / 12 - w * (1.0 / 360 - w * (1.0 / 1260 - w * rest)));
}

// log Gamma(x) - (x - 1/2) log x + x - log sqrt(2 pi), for x > 0.
inline double stirling_error(double x) {
  if (x >= kStirlingStart) return stirling_series(1 / x);
  double shifted = x;
  double product = 1;
  while (shifted < kStirlingStart) {
    product *= shifted;
    shifted += 1;
  }
  return stirling_series(1 / shifted) + (shifted - 0.5) * std::log(shifted) -
         (x - 0.5) * std::log(x) - (shifted - x) - std::log(product);
}

// The real part of the same function, for Re z > 0.
inline double real_stirling_error(Complex z) {
  const auto series = [](Complex w) {
    return stirling_series(std::conj(w) / std::norm(w)).real();
  };
  if (std::norm(z) >= square(kStirlingStart + 4)) return series(z);
  const auto main_term = [](Complex w) {
    return (w.real() - 0.5) * std::log(std::norm(w)) / 2 -
           w.imag() * std::arg(w) - w.real();
  };
  Complex shifted = z;
  double product = 1;
  while (shifted.real() < kStirlingStart) {
    product *= std::norm(shifted);
    shifted += 1;
  }
  return series(shifted) + main_term(shifted) - main_term(z) -
         std::log(product) / 2;
}

// Unlike std::lgamma, this writes no global and is safe on any thread.
inline double log_gamma(double x) {
  return stirling_error(x) + (x - 0.5) * std::log(x) - x + kLogRoot2Pi;
}

// x log(x / mean) - gap, where gap = x - mean comes from the caller, who can
// form it without cancellation.
inline double poisson_deviance(double x, double mean, double gap) {
  if (x == 0) return mean;
  const double v = gap / (x + mean);
  if (std::abs(v) > 0.05) return x * log_ratio(x, mean) - gap;
  const double w = v * v;
  const double rest = 1.0 / 9 + w * (1.0 / 11 + w * (1.0 / 13));
  const double series = 1.0 / 3 + w * (1.0 / 5 + w * (1.0 / 7 + w * rest));
  return v * (gap + 2 * w * x * series);
}

}  // namespace nefrisk
