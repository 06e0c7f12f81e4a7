// Binomial: the successes in `size` trials, each with probability mean / size.
// The masses are in the saddlepoint form of Loader (2000). The "fixed" count is
// the case in which every trial succeeds.
#include "count/count_family.h"

namespace nefrisk {
namespace {

class Binomial final : public CountOf<Binomial> {
 public:
  Binomial(double size, double mean)
      : Binomial(size, mean, (size - mean) / size) {}

  double least() const override { return certain() ? size_ : 0; }
  double most() const override { return size_; }
  double tilt_limit() const override { return kInf; }

  double log_zero() const override { return size_ * log_failure_; }
  double smooth_log_mass(double n) const override {
    if (n > size_ || n < least()) return -kInf;
    if (n == size_) return size_ * log_success_;
    const double failures = size_ - n;
    return stirling_error(size_) - stirling_error(n) -
           stirling_error(failures) - poisson_deviance(n, mean(), n - mean()) -
           poisson_deviance(failures, size_ - mean(), mean() - n) -
           std::log(n * (failures / size_)) / 2 - kLogRoot2Pi;
  }

  Spectrum cumulants_at(Spectrum growth) const override {
    complex_log1p(growth, mean() / size_, size_, kLogNoClaim);
    return growth;
  }
  template <class T>
  T log_pgf(T s) const {
    if (certain()) return size_ * s;
    if (std::real(s) < 1) {
      const T growth = mean() / size_ * expm1(s);
      if (magnitude(growth) < 0.5) return size_ * log1p(growth);
    }
    return size_ * log_add(T(log_failure_), log_success_ + s);
  }
  template <class T>
  T log_pgf_slope(T s) const {
    if (certain()) return size_;
    const T log_odds = log_success_ - log_failure_ + s;
    if (std::real(log_odds) > 0) return size_ / (1.0 + exp(-log_odds));
    return size_ * exp(log_odds) / (1.0 + exp(log_odds));
  }
  template <class T>
  T log_pgf_rise(T s) const {
    if (certain()) return kInf;
    return size_ * log_add(T(0), log_success_ - log_failure_ + s);
  }

 private:
  Binomial(double size, double mean, double failure)
      : CountOf({mean, mean * failure, mean * failure * (2 * failure - 1)}),
        size_(size),
        log_success_(failure < 0.5 ? std::log1p(-failure)
                                   : std::log(mean / size)),
        log_failure_(failure < 0.5 ? std::log(failure)
                                   : std::log1p(-mean / size)) {}

  bool certain() const { return log_failure_ == -kInf; }

  double size_;
  double log_success_;
  double log_failure_;
};

const bool kAdded = CountFamily::add<Binomial>("binomial") &&
                    CountFamily::add<Binomial>("fixed");

}  // namespace
}  // namespace nefrisk
