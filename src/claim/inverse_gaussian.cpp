#include "claim/inverse_gaussian.h"

#include <boost/math/quadrature/gauss.hpp>

#include "numeric/normal.h"

namespace nefrisk {
namespace {

double log_spread(const NefClaim& law, const ClaimTilt& tilt) {
  return (std::log(2 * law.shape()) - tilt.log_multiple) / 2;
}

bool cancels(const NefClaim& law, const ClaimTilt& tilt) {
  return !(tilt.log_multiple < 5 && log_spread(law, tilt) > -7);
}

}  // namespace

bool inverse_gaussian_is_accurate(const NefClaim& law, const ClaimTilt& tilt,
                                  Quantity quantity) {
  return quantity == Quantity::kDensity || !cancels(law, tilt) ||
         (quantity != Quantity::kStopLoss && tilt.log_multiple > 0 &&
          tilt.log_multiple < 300 && tilt.log_bound > -1e250);
}

LogValue evaluate_inverse_gaussian(const NefClaim& law, const ClaimTilt& tilt,
                                   Quantity quantity, double x) {
  const double log_c = log_spread(law, tilt);
  const double log_normal = tilt.log_bound - kLogRoot2Pi;
  if (quantity == Quantity::kDensity) return {log_normal + log_c - std::log(x)};
  const double c = std::exp(log_c);
  const double a = c * std::expm1(tilt.log_multiple);
  // R(a) - R(b) is then the integral of 1 - z R(z) over a short stretch.
  if (cancels(law, tilt)) {
    const double rests = boost::math::quadrature::gauss<double, 7>::integrate(
        [&](double u) { return mills(a + c * (1 + u)).rest; });
    const double log_tail = log_normal + log_c + std::log(rests);
    return {quantity == Quantity::kUpper ? log_tail : log1m_exp(log_tail)};
  }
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
