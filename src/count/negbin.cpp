// Negative binomial: V(m) = m (1 + m / p), as in R's dnbinom(size, mu).
#include "count/cubic.h"

namespace nefrisk {
namespace {

class NegativeBinomial final : public Cubic<NegativeBinomial> {
 public:
  NegativeBinomial(double size, double mean) : Cubic(size, mean, 1, 0) {}

  double dispersion(double n) const { return 1 + n / p_; }
  double tilt_limit() const override { return std::log1p(p_ / m_); }

  // That of n successes and p failures in n + p trials.
  double deviance(double n) const override {
    const double trials = n + p_;
    const double failure = p_ / (m_ + p_);
    const double gap = failure * (n - m_);
    return poisson_deviance(n, trials / (m_ + p_) * m_, gap) +
           poisson_deviance(p_, trials * failure, -gap);
  }
  double tilt_to(double n) const override {
    return tilt_limit() - std::log1p(p_ / n);
  }
  double correction(double n) const {
    return stirling_error(n + p_) - stirling_error(n) - stirling_error(p_);
  }

  Spectrum cumulants_at(Spectrum growth) const override {
    complex_log1p(growth, -m_ / p_, -p_, -kInf);
    return growth;
  }
  template <class T>
  T log_pgf(T s) const {
    return -p_ * log1p(-m_ / p_ * expm1(s));
  }
  template <class T>
  T log_pgf_rise(T s) const {
    const T weight = m_ / (m_ + p_) * exp(s);
    if (magnitude(weight) < 0.5) return -p_ * log1p(-weight);
    return log_pgf(s) + p_ * std::log1p(m_ / p_);
  }
  template <class T>
  T log_pgf_slope(T s) const {
    return m_ * exp(s) / (1.0 - m_ / p_ * expm1(s));
  }
};

const bool kAdded = CountFamily::add<NegativeBinomial>("negbin");

}  // namespace
}  // namespace nefrisk
