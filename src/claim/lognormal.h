// Lognormal: log Y is normal with mean `meanlog` and deviation `sdlog`.
#pragma once

#include "claim/ground_up.h"
#include "random/variates.h"

namespace nefrisk {

class Lognormal final : public GroundUp {
 public:
  Lognormal(double meanlog, double sdlog) : meanlog_(meanlog), sdlog_(sdlog) {}

  double survival(double y) const override {
    return std::erfc(score(y) / std::sqrt(2.0)) / 2;
  }
  double density(double y) const override {
    if (y == 0) return 0;
    return std::exp(-square(score(y)) / 2 - kLogRoot2Pi) / sdlog_ / y;
  }
  double upper_quantile(double u) const override;
  double draw(Stream& stream) const override {
    return std::exp(meanlog_ + sdlog_ * draw_normal(stream));
  }

 private:
  double score(double y) const { return (std::log(y) - meanlog_) / sdlog_; }

  double meanlog_;
  double sdlog_;
};

}  // namespace nefrisk
