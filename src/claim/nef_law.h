// A gamma, inverse Gaussian or stable claim. Its exact tails are slow, so where
// the closed sums do not help, as under a layer, it is tabulated on first use.
#pragma once

#include "claim/nef_sampler.h"
#include "claim/tabulated.h"

namespace nefrisk {

class NefLaw final : public ClaimLaw {
 public:
  explicit NefLaw(const NefClaim& law) : law_(law) {}

  const NefClaim* closed() const override { return &law_; }

  double log_density(double y) const override;
  double log_survival(double y) const override { return log_side(y, false); }
  double log_cdf(double y) const override { return log_side(y, true); }
  double mean() const override { return law_.mean(); }
  std::array<double, 3> cumulants() const override {
    return {law_.mean(), law_.variance(), law_.third_cumulant()};
  }

  double density(double y) const override {
    return y > 0 ? tables().tails.density(y) : law_.density_at_zero();
  }
  double survival(double y) const override {
    return y > 0 ? tables().tails.tail(y) : 1;
  }
  std::vector<double> knots() const override { return tables().tails.knots(); }
  double upper_quantile(double u) const override {
    return tables().tails.upper_quantile(u);
  }
  double peak() const override;
  double draw(Stream& stream) const override {
    return tables().sampler.draw(law_.shape(), stream) / law_.rate();
  }

 private:
  struct Tables {
    explicit Tables(const NefClaim& law);
    Tabulated tails;
    NefSampler sampler;
  };
  const Tables& tables() const {
    return tables_.get([this] { return std::make_unique<Tables>(law_); });
  }
  double log_side(double y, bool lower) const;

  NefClaim law_;
  Lazy<Tables> tables_;
};

}  // namespace nefrisk
