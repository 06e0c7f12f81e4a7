// Poisson: V(m) = m. It is the limit of every other family as size grows.
#include "count/cubic.h"

namespace nefrisk {
namespace {

class Poisson final : public Cubic<Poisson> {
 public:
  Poisson(double /*size*/, double mean) : Cubic(kInf, mean, 0, 0) {}

  static double dispersion(double /*n*/) { return 1; }
  static double correction(double n) { return -stirling_error(n); }
  double tilt_limit() const override { return kInf; }

  double deviance(double n) const override {
    return poisson_deviance(n, m_, n - m_);
  }
  double tilt_to(double n) const override { return log_ratio(n, m_); }

  Spectrum cumulants_at(Spectrum growth) const override {
    for (Complex& value : growth) value *= m_;
    return growth;
  }
  template <class T>
  T log_pgf(T s) const {
    return m_ * expm1(s);
  }
  template <class T>
  T log_pgf_rise(T s) const {
    return m_ * exp(s);
  }
  template <class T>
  T log_pgf_slope(T s) const {
    return m_ * exp(s);
  }
};

const bool kAdded = CountFamily::add<Poisson>("poisson");

}  // namespace
}  // namespace nefrisk
