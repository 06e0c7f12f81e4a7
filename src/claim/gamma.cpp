#include "claim/gamma.h"

#include <boost/math/special_functions/gamma.hpp>

#include "numeric/boost_policy.h"
#include "numeric/stirling.h"

namespace nefrisk {
namespace {

// a(1) / (b(1) + a(2) / (b(2) + ...)), by Lentz's method.
template <class Numerator, class Denominator>
double continued_fraction(Numerator a, Denominator b) {
  double value = b(1);
  double c = value;
  double d = 0;
  for (int k = 2; k < 2000; ++k) {
    d = 1 / (b(k) + a(k) * d);
    c = b(k) + a(k) / c;
    value *= c * d;
    if (std::abs(c * d - 1) <= kEpsilon) break;
  }
  return a(1) / value;
}

}  // namespace

LogValue evaluate_gamma(const NefClaim& law, const ClaimTilt& tilt,
                        Quantity quantity, double x) {
  const double a = law.shape();
  const double z = law.rate() * x;
  const double gap =
      tilt.log_level < 0.5 ? a * std::expm1(tilt.log_level) : z - a;
  // z^a exp(-z) / Gamma(a)
  const double log_kernel =
      tilt.log_bound + std::log(a) / 2 - kLogRoot2Pi - stirling_error(a);
  if (quantity == Quantity::kDensity) return {log_kernel - std::log(x)};

  // In the tails Boost underflows or is slow, and continued fractions are fast.
  const bool central = tilt.log_bound > -6 && z > 1e-280;
  double log_upper = 0;
  if (central) {
    if (quantity == Quantity::kLower) {
      return {std::log(boost::math::gamma_p(a, z, BoostPolicy()))};
    }
    log_upper = std::log(boost::math::gamma_q(a, z, BoostPolicy()));
  } else if (gap < 0) {
    const double rest = continued_fraction([z](int k) { return k * z; },
                                           [gap](int k) { return k - gap; });
    const double log_lower = log_kernel - std::log(rest - gap);
    if (quantity == Quantity::kLower) return {log_lower};
    log_upper = log1m_exp(log_lower);
  } else {
    const double rest =
        continued_fraction([a](int k) { return k * (a - k); },
                           [gap](int k) { return gap + 2 * k + 1; });
    log_upper = log_kernel - std::log(gap + 1 + rest);
    if (quantity == Quantity::kLower) return {log1m_exp(log_upper)};
    if (quantity == Quantity::kStopLoss) {
      return {log_upper + std::log1p(rest) - std::log(law.rate())};
    }
  }
  if (quantity == Quantity::kUpper) return {log_upper};
  return {
      log_ratio(std::exp(log_kernel) - gap * std::exp(log_upper), law.rate())};
}

}  // namespace nefrisk
