// Pareto of the second kind (Lomax): P(Y > y) = (1 + y / scale)^(-shape).
#pragma once

#include "claim/ground_up.h"
#include "random/variates.h"

namespace nefrisk {

class Pareto final : public GroundUp {
 public:
  Pareto(double shape, double scale) : shape_(shape), scale_(scale) {}

  double survival(double y) const override {
    return std::exp(-shape_ * std::log1p(y / scale_));
  }
  double density(double y) const override {
    return shape_ * survival(y) / (scale_ + y);
  }
  double upper_quantile(double u) const override {
    return scale_ * std::expm1(-std::log(u) / shape_);
  }
  double draw(Stream& stream) const override {
    return scale_ * std::expm1(draw_exponential(stream) / shape_);
  }
  double tail_index() const override { return shape_; }

 private:
  double shape_;
  double scale_;
};

}  // namespace nefrisk
