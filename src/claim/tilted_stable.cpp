#include "claim/tilted_stable.h"

#include "claim/stable.h"
#include "numeric/solve.h"

namespace nefrisk {

std::optional<TiltedStable> TiltedStable::make(double alpha, double tilt,
                                               double intensity) {
  const auto ordinary = [](double x) { return x > 1e-290 && x < 1e290; };
  if (!(alpha >= 1e-4 && alpha <= 1 - 1e-4 && tilt >= 0 &&
        ordinary(intensity))) {
    return std::nullopt;
  }
  if (tilt == 0) return TiltedStable(alpha, intensity, std::nullopt);
  const NefClaim law(alpha, tilt, alpha * intensity * std::pow(tilt, alpha));
  if (!ordinary(law.shape()) || !ordinary(law.mean())) return std::nullopt;
  return TiltedStable(alpha, intensity, law);
}

LogValue TiltedStable::evaluate(Quantity quantity, double x) const {
  if (tilted_) return tilted_->evaluate(quantity, x);
  return evaluate_stable(untilted_saddle(alpha_, intensity_, x), quantity, x);
}

double TiltedStable::log_center() const {
  const double untilted = std::log(intensity_) / alpha_;
  return tilted_ ? std::min(untilted, std::log(tilted_->mean())) : untilted;
}

double TiltedStable::log_density(double x) const {
  return x > 0 && x < kInf ? evaluate(Quantity::kDensity, x).log : -kInf;
}

LogValue TiltedStable::tail(double x, bool lower) const {
  if (x <= 0 || x == kInf) return {(x > 0) == lower ? 0 : -kInf};
  return either_tail(lower, std::log(x) < log_center(), [&](bool direct) {
    return evaluate(direct ? Quantity::kLower : Quantity::kUpper, x);
  });
}

double TiltedStable::quantile(double log_lower, double log_upper) const {
  if (log_lower == -kInf) return 0;
  if (log_upper == -kInf) return kInf;
  const bool lower = log_lower < log_upper;
  const auto excess = [&](double log_x) {
    const double found = tail(std::exp(log_x), lower).log;
    return std::asinh(lower ? found - log_lower : log_upper - found);
  };
  constexpr double kLowest = -744;
  constexpr double kHighest = 709.7;
  const double root =
      find_root(excess, log_center(), 0.5, kLowest, kHighest, 1e-14);
  if (root == kLowest) return 0;
  return root == kHighest ? kInf : std::exp(root);
}

}  // namespace nefrisk
