// MBBEFD: the share of a sum insured that is lost. One loss in g is total, and
// a share y < 1 is exceeded with probability
//
//   (1 - b) / ((g - 1) b^(1 - y) + 1 - g b) = 1 / (1 + (g - 1) r(y)),
//
// where r(y) = (b^-y - 1) / (b^-1 - 1) rises from 0 to 1. In that form the
// cases b = 1 and g b = 1 need no formulas of their own.
#include "claim/claim_family.h"

namespace nefrisk {
namespace {

class Mbbefd final : public ClaimLaw {
 public:
  // At b = 1, r is linear, and a tiny rate gives just that.
  Mbbefd(double b, double g)
      : rate_(b == 1 ? 1e-100 : -std::log(b)), span_(std::expm1(rate_)), g_(g) {
    set_atoms({{1, 1 / g}});
  }

  double log_density(double y) const override {
    if (y > 1) return -kInf;
    return std::log((g_ - 1) * rate_ / span_) + rate_ * y -
           2 * std::log1p(odds(y));
  }
  // 1 - r(y) is found from the top, where it is small.
  double survival(double y) const override {
    if (y >= 1) return 0;
    const double rest = std::expm1(rate_ * (y - 1)) / std::expm1(-rate_);
    return (g_ - 1) / g_ * rest / (1 + odds(y));
  }
  double log_survival(double y) const override { return std::log(survival(y)); }
  double log_cdf(double y) const override {
    return -std::log1p(1 / odds(std::min(y, 1.0)));
  }
  Intervals range() const override {
    return g_ > 1 ? Intervals(0, 1) : Intervals();
  }
  double upper_quantile(double u) const override {
    if (u * g_ <= 1) return 1;
    return std::min(std::log1p((1 - u) / u / (g_ - 1) * span_) / rate_, 1.0);
  }

 private:
  double odds(double y) const {
    return (g_ - 1) * (std::expm1(rate_ * y) / span_);
  }

  double rate_, span_, g_;
};

const bool kAdded = ClaimFamily::add<Mbbefd>("mbbefd", "b", "g");

}  // namespace
}  // namespace nefrisk
