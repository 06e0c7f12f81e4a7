// Beta on 0 to `scale`, with a density in proportion to
// y^(shape1 - 1) (scale - y)^(shape2 - 1).
#include "claim/claim_family.h"
#include "numeric/incomplete_beta.h"
#include "random/variates.h"

namespace nefrisk {
namespace {

class Beta final : public ClaimLaw {
 public:
  Beta(double shape1, double shape2, double scale)
      : shape1_(shape1),
        shape2_(shape2),
        scale_(scale),
        tails_(shape1, shape2) {}

  double log_density(double y) const override {
    if (y > scale_) return -kInf;
    const double share = y / scale_, rest = (scale_ - y) / scale_;
    if (share > 0 && rest > 0)
      return tails_.log_kernel(share, rest) - std::log(y) - std::log(rest);
    const double own = share > 0 ? shape2_ : shape1_;
    if (own != 1) return own < 1 ? kInf : -kInf;
    return std::log(shape1_ * shape2_ / scale_);
  }
  double log_survival(double y) const override { return log_side(y, false); }
  double log_cdf(double y) const override { return log_side(y, true); }
  Intervals range() const override { return {0, scale_}; }
  double mean() const override {
    return scale_ * shape1_ / (shape1_ + shape2_);
  }
  double draw(Stream& stream) const override {
    return scale_ * draw_beta(shape1_, shape2_, stream);
  }

 private:
  double log_side(double y, bool lower) const {
    const double share = y / scale_, rest = (scale_ - y) / scale_;
    if (!(share > 0 && rest > 0)) return (share > 0) == lower ? 0 : -kInf;
    return tails_.log_tail(share, rest, tails_.log_kernel(share, rest), lower);
  }

  double shape1_, shape2_, scale_;
  IncompleteBeta tails_;
};

const bool kAdded = ClaimFamily::add<Beta>("beta", "shape1", "shape2", "scale");

}  // namespace
}  // namespace nefrisk
