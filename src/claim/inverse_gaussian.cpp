#include "claim/inverse_gaussian.h"

namespace nefrisk {
namespace {

struct Mills {
  double ratio;  // R(z) = pnorm(-z) / dnorm(z)
  double rest;   // 1 - z R(z)
};

Mills mills(double z) {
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

double log_spread(const NefClaim& law, const ClaimTilt& tilt) {
  return (std::log(2 * law.shape()) - tilt.log_level) / 2;
}

}  // namespace

bool inverse_gaussian_is_accurate(const NefClaim& law, const ClaimTilt& tilt) {
  return tilt.log_level < 5 && log_spread(law, tilt) > -7;
}

LogValue evaluate_inverse_gaussian(const NefClaim& law, const ClaimTilt& tilt,
                                   Quantity quantity, double x) {
  const double log_c = log_spread(law, tilt);
  const double log_normal = tilt.log_bound - kLogRoot2Pi;
  if (quantity == Quantity::kDensity) return {log_normal + log_c - std::log(x)};
  const double c = std::exp(log_c);
  const double a = c * std::expm1(tilt.log_level);
  const Mills near = mills(std::abs(a));
  const Mills far = mills(a + 2 * c);
  if (quantity == Quantity::kStopLoss) {
    return {log_normal - log_c + std::log(law.mean()) +
            std::log(std::max(0.0, near.rest - far.rest))};
  }
  const bool below = a < 0;
  const double log_tail =
      log_normal + std::log(near.ratio + (below ? far.ratio : -far.ratio));
  return {below == (quantity == Quantity::kLower) ? log_tail
                                                  : log1m_exp(log_tail)};
}

}  // namespace nefrisk
