// The upper tail of the standard normal law, however far out.
#pragma once

#include "numeric/log_space.h"

namespace nefrisk {

struct Mills {
  double ratio;  // R(z) = pnorm(-z) / dnorm(z)
  double rest;   // 1 - z R(z)
};

inline Mills mills(double z) {
  if (z < 3) {
    const double ratio = std::sqrt(kPi / 2) * std::erfc(z / std::sqrt(2.0)) *
                         std::exp(z * z / 2);
    return {ratio, 1 - z * ratio};
  }
  // Laplace's continued fraction.
  double tail = 0;
  for (int k = 12 + static_cast<int>(450 / (z * z)); k > 0; --k) {
    tail = k / (z + tail);
  }
  return {1 / (z + tail), tail / (z + tail)};
}

// The z that is exceeded with this probability.
double normal_score(double chance);

// log P(Z > z)
inline double log_normal_tail(double z) {
  if (z < 0) return std::log1p(-std::erfc(-z / std::sqrt(2.0)) / 2);
  if (z < 30) return std::log(std::erfc(z / std::sqrt(2.0)) / 2);
  return -z * z / 2 - kLogRoot2Pi + std::log(mills(z).ratio);
}

}  // namespace nefrisk
