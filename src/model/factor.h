// A shock: a factor with mean 1 that many claims share (Heckman and Meyers). On
// exposure it is gamma, and on amounts it is inverse gamma. Here it is known by
// its logarithm v.
#pragma once

#include "claim/nef_law.h"
#include "numeric/stirling.h"
#include "random/variates.h"

namespace nefrisk {

class Factor {
 public:
  static Factor frequency(double variance) {
    return {1 / variance, 1 / variance, 1};
  }
  static Factor severity(double variance) {
    return {2 + 1 / variance, 1 + 1 / variance, -1};
  }
  // The law with density exp(v) times this one's.
  Factor size_biased() const { return {shape_ + sign_, rate_, sign_}; }
  // And that with a density in proportion to exp(-v) times it.
  Factor over_size() const { return {shape_ - sign_, rate_, sign_}; }

  bool on_amounts() const { return sign_ < 0; }
  // These two are for a factor with mean 1.
  double variance() const { return 1 / (shape_ - (on_amounts() ? 2 : 0)); }
  double third_cumulant() const {
    const double v = variance();
    return !on_amounts() ? 2 * v * v : v < 1 ? 4 * v * v / (1 - v) : kInf;
  }
  double shape() const { return shape_; }
  // The scale on which the density of v changes.
  double width() const { return 1 / std::sqrt(std::max(shape_, 4.0)); }

  double log_density(double v) const {
    return log_peak_ - shape_ * expm1mx(sign_ * v + log_mode_);
  }
  double log_slope(double v) const {
    return -sign_ * shape_ * std::expm1(sign_ * v + log_mode_);
  }
  // Either end may be infinite.
  double log_between(double low, double high) const {
    const double first = std::exp(sign_ * low);
    const double second = std::exp(sign_ * high);
    return std::min(first, second) < kInf
               ? gamma_->log_between(std::min(first, second),
                                     std::max(first, second))
               : -kInf;
  }
  // The factor itself that is exceeded with probability u.
  double upper_quantile(double u) const {
    if (!on_amounts()) return gamma_->upper_quantile(u);
    return 1 / std::max(gamma_->upper_quantile(1 - u), kTiny);
  }
  double draw(Stream& stream) const {
    return sign_ *
           std::log(std::max(draw_gamma(shape_, stream) / rate_, kTiny));
  }

 private:
  Factor(double shape, double rate, double sign)
      : shape_(shape),
        rate_(rate),
        sign_(sign),
        log_peak_(std::log(shape) / 2 - kLogRoot2Pi - stirling_error(shape)),
        log_mode_(std::log(rate / shape)),
        gamma_(std::make_shared<NefLaw>(NefClaim(0, rate, shape))) {}

  double shape_, rate_, sign_;  // exp(sign v) is gamma
  double log_peak_, log_mode_;
  Claim gamma_;
};

}  // namespace nefrisk
