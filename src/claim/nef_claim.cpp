#include "claim/nef_claim.h"

#include "claim/gamma.h"
#include "claim/inverse_gaussian.h"
#include "claim/stable.h"

namespace nefrisk {

double NefClaim::tilt_reaching(double cumulant) const {
  if (alpha_ == 0) return -rate_ * std::expm1(-cumulant / shape_);
  const double share = alpha_ * cumulant / shape_;
  return share < 1 ? -rate_ * std::expm1(std::log1p(-share) / alpha_) : rate_;
}

ClaimTilt NefClaim::tilt_to(double x) const {
  const double center = mean();
  const double gap = (x - center) / center;
  const double log_multiple =
      std::abs(gap) < 0.5 ? std::log1p(gap) : log_ratio(x, center);
  const double log_rate = -log_multiple / (1 - alpha_);
  const double growth = alpha_ * log_rate;
  // Far from the mean the exponentials overflow before their products do.
  double exponent = log_multiple < 0.5
                        ? shape_ * expm1mx(log_multiple)
                        : rate_ * x - shape_ * (1 + log_multiple);
  if (alpha_ > 0) {
    const double scale = shape_ * (1 - alpha_) / alpha_;
    exponent += growth < 700 ? scale * expm1mx(growth)
                             : std::exp(std::log(scale) + growth);
  }
  return {log_multiple, log_rate, -exponent, growth};
}

LogValue NefClaim::evaluate(Quantity quantity, double x) const {
  const ClaimTilt tilt = tilt_to(x);
  const bool below = tilt.log_multiple < 0;
  LogValue value;
  if (tilt.log_bound == -kInf) {
    value.log =
        quantity == (below ? Quantity::kUpper : Quantity::kLower) ? 0 : -kInf;
  } else if (alpha_ == 0) {
    return evaluate_gamma(*this, tilt, quantity, x);
  } else if (alpha_ == 0.5 &&
             inverse_gaussian_is_accurate(*this, tilt, quantity)) {
    value = evaluate_inverse_gaussian(*this, tilt, quantity, x);
  } else {
    value = evaluate_stable(stable_saddle(*this, tilt), quantity, x);
  }
  if (quantity != Quantity::kStopLoss || !below) return value;
  // Below the mean, each of those gives E (x - X)+.
  return add(value, std::log(mean() - x));
}

double NefClaim::density_at_zero() const {
  if (alpha_ > 0 || shape_ > 1) return 0;
  return shape_ == 1 ? rate_ : kInf;
}

}  // namespace nefrisk
