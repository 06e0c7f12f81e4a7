// Zolotarev's function of an angle u in (0, pi), scaled to be 1 at 0:
//   zeta(u) = sinc(alpha u)^alpha sinc((1 - alpha) u)^(1 - alpha) / sinc(u).
// Both the integrals and the sampler of the stable law are built on it.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "numeric/log_space.h"

namespace nefrisk {

class Zolotarev {
 public:
  // Below this angle, power series replace differences that would cancel.
  static constexpr double kSeriesEnd = 0.6;

  explicit Zolotarev(double alpha) : alpha_(alpha) {
    // -log sinc(u) is the sum of these times u^2, u^4, ...
    constexpr Series kLogSinc{1.0 / 6,
                              1.0 / 180,
                              1.0 / 2835,
                              1.0 / 37800,
                              1.0 / 467775,
                              691.0 / 3831077250,
                              2.0 / 127702575,
                              3617.0 / 2605132530000,
                              43867.0 / 350813659321125,
                              174611.0 / 15313294652906250.0};
    double power = 1;
    double other = 1;
    for (std::size_t k = 0; k < kLogSinc.size(); ++k) {
      power *= square(alpha);
      other *= square(1 - alpha);
      zeta_[k] = kLogSinc[k] * (1 - alpha * power - (1 - alpha) * other);
      ratio_[k] = kLogSinc[k] * (1 - power);
    }
  }

  double log_zeta(double u) const {
    if (u < kSeriesEnd) return sum(zeta_, u);
    const double sine = std::sin(u);
    const double beta = 1 - alpha_;
    return alpha_ * std::log(std::sin(alpha_ * u) / (alpha_ * sine)) +
           beta * std::log(std::sin(beta * u) / (beta * sine));
  }

  struct Point {
    double log_zeta;
    double log_ratio;  // log(sinc(alpha u) / sinc(u))
    double slope;      // sin(u) times the derivative of log zeta
  };

  // The caller gives sin(u) and its logarithm, which it knows better near pi.
  Point at(double u, double sine, double log_sine) const {
    if (u < kSeriesEnd) {
      double slope = 0;
      for (std::size_t k = zeta_.size(); k > 0; --k) {
        slope = slope * u * u + 2 * static_cast<double>(k) * zeta_[k - 1];
      }
      return {sum(zeta_, u), sum(ratio_, u), slope * u * sine};
    }
    const double beta = 1 - alpha_;
    const double first = std::sin(alpha_ * u) / alpha_;
    const double second = std::sin(beta * u) / beta;
    const double log_first = std::log(first) - log_sine;
    return {alpha_ * log_first + beta * (std::log(second) - log_sine),
            log_first,
            sine * (alpha_ * std::cos(alpha_ * u) / first +
                    beta * std::cos(beta * u) / second) -
                std::cos(u)};
  }

 private:
  using Series = std::array<double, 10>;

  static double sum(const Series& series, double u) {
    double total = 0;
    for (std::size_t k = series.size(); k > 0; --k) {
      total = (total + series[k - 1]) * (u * u);
    }
    return total;
  }

  double alpha_;
  Series zeta_{};
  Series ratio_{};
};

}  // namespace nefrisk
