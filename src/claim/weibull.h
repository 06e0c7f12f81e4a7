// Weibull: P(Y > y) = exp(-(y / scale)^shape).
#pragma once

#include "claim/ground_up.h"

namespace nefrisk {

class Weibull final : public GroundUp {
 public:
  Weibull(double shape, double scale) : shape_(shape), scale_(scale) {}

  double survival(double y) const override {
    return std::exp(-std::pow(y / scale_, shape_));
  }
  double density(double y) const override {
    const double tail = survival(y);
    if (tail == 0) return 0;
    return shape_ / scale_ * std::pow(y / scale_, shape_ - 1) * tail;
  }
  double upper_quantile(double u) const override {
    return scale_ * std::pow(-std::log(u), 1 / shape_);
  }

 private:
  double shape_;
  double scale_;
};

}  // namespace nefrisk
