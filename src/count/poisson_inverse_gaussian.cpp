// Poisson-inverse Gaussian: a Poisson count with mean m theta, where theta is
// inverse Gaussian with mean 1 and variance 1 / p. With b = m / p,
//
//   K(s) = p (1 - sqrt(1 - 2 b (exp(s) - 1))).
//
// A mass is the integral over theta, which is a Bessel function K of order
// n - 1/2 at p sqrt(1 + 2 b).
#include "count/count_family.h"

namespace nefrisk {
namespace {

class PoissonInverseGaussian final : public CountOf<PoissonInverseGaussian> {
 public:
  PoissonInverseGaussian(double size, double mean)
      : CountOf({mean, mean * (1 + mean / size),
                 mean * (1 + 3 * (mean / size) * (1 + mean / size))}),
        p_(size),
        b_(mean / size),
        root_(std::sqrt(1 + 2 * b_)) {}

  double tilt_limit() const override { return std::log1p(1 / (2 * b_)); }
  Count exposed(double times) const override {
    times = std::max(times, kLeastExposure);
    return std::make_shared<PoissonInverseGaussian>(p_ * times, mean() * times);
  }
  double log_zero() const override { return -2 * mean() / (1 + root_); }
  double smooth_log_mass(double n) const override {
    const bool few = n <= 24 && n == std::floor(n) && p_ * root_ > 1e-8;
    return few ? by_series(n) : by_integral(n);
  }

  Spectrum cumulants_at(Spectrum growth) const override {
    for (Complex& value : growth) {
      const Complex sum = 1.0 + sqrt(1.0 - 2 * b_ * value);
      value = times(value, std::conj(sum)) * (2 * mean() / squared_size(sum));
    }
    return growth;
  }
  template <class T>
  T log_pgf(T s) const {
    return 2 * mean() * expm1(s) / (1.0 + tilted_root(s));
  }
  template <class T>
  T log_pgf_slope(T s) const {
    return mean() * exp(s) / tilted_root(s);
  }
  template <class T>
  T log_pgf_rise(T s) const {
    return 2 * mean() * exp(s) / (root_ + tilted_root(s));
  }

 private:
  template <class T>
  T tilted_root(T s) const {
    return sqrt(1.0 - 2 * b_ * expm1(s));
  }

  // At a half-integer order the Bessel function is a finite sum.
  double by_series(double n) const {
    double term = 1;
    double sum = 1;
    for (double k = 1; k < n; ++k) {
      term *= (n - 1 + k) * (n - k) / (2 * k * p_ * root_);
      sum += term;
    }
    return log_zero() + n * std::log(mean() / root_) - log_gamma(n + 1) +
           std::log(sum);
  }

  // The integrand at its peak theta, times the trapezoidal rule in log theta.
  double by_integral(double n) const {
    const double order = n - 0.5;
    const double argument = p_ * root_;
    const double curvature = std::hypot(order, argument);
    const double rate = p_ + 2 * mean();
    const double theta = (order + curvature) / rate;
    const double excess =
        rate > order ? 2 * (order - mean()) / (rate - order + curvature)
                     : theta - 1;
    const double pull = p_ * excess / (2 * theta);
    const double log_peak =
        -poisson_deviance(n, mean() * theta, 0.5 + pull * (theta + 1)) -
        stirling_error(n) - pull * excess - 2 * kLogRoot2Pi +
        (std::log(p_ / theta) - std::log(n)) / 2;

    const double above = (curvature + order) / 2;
    const double below = argument / 4 * (argument / above);
    const double step = std::min(0.2, 0.5 / std::sqrt(curvature));
    double sum = 1;
    for (const double stride : {step, -step}) {
      double term = 1;
      for (double v = stride; term > 1e-18; v += stride) {
        term = std::exp(-above * expm1mx(v) - below * expm1mx(-v));
        sum += term;
      }
    }
    return log_peak + std::log(sum * step);
  }

  double p_;
  double b_;
  double root_;  // sqrt(1 + 2 b)
};

const bool kAdded = CountFamily::add<PoissonInverseGaussian>("pig");

}  // namespace
}  // namespace nefrisk
