// Lognormal: log Y is normal with mean `meanlog` and deviation `sdlog`.
#include "claim/claim_family.h"
#include "numeric/normal.h"
#include "random/lanes.h"
#include "random/variates.h"

namespace nefrisk {
namespace {

class Lognormal final : public ClaimLaw {
 public:
  Lognormal(double meanlog, double sdlog) : meanlog_(meanlog), sdlog_(sdlog) {}

  double log_density(double y) const override {
    if (y == 0) return -kInf;
    const double log_y = std::log(y);
    return -square((log_y - meanlog_) / sdlog_) / 2 - log_y - log_height_;
  }
  double log_survival(double y) const override {
    return log_normal_tail(score(y));
  }
  double log_cdf(double y) const override { return log_normal_tail(-score(y)); }
  double survival(double y) const override {
    return std::erfc(score(y) / std::sqrt(2.0)) / 2;
  }
  double mean() const override {
    return std::exp(meanlog_ + square(sdlog_) / 2);
  }
  double upper_quantile(double u) const override {
    return std::exp(meanlog_ + sdlog_ * normal_score(u));
  }
  double draw(Stream& stream) const override {
    return std::exp(meanlog_ + sdlog_ * draw_normal(stream));
  }
  double peak() const override { return std::exp(meanlog_ - square(sdlog_)); }
  void draw_many(double* out, std::size_t size, double above,
                 Stream& stream) const override {
    draw_normals(out, size, above > 0 ? score(above) : -kInf, stream);
    exp_each(out, size, {sdlog_, meanlog_});
  }

 private:
  double score(double y) const { return (std::log(y) - meanlog_) / sdlog_; }

  double meanlog_;
  double sdlog_;
  double log_height_ = std::log(sdlog_) + kLogRoot2Pi;
};

const bool kAdded =
    ClaimFamily::add<Lognormal>("lognormal", "meanlog", "sdlog");

}  // namespace
}  // namespace nefrisk
