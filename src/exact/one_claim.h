// The engine for a loss of one claim at most, whose own law answers.
#pragma once

#include "claim/claim_law.h"
#include "exact/engine.h"
#include "numeric/workers.h"

namespace nefrisk {

class OneClaim final : public Engine {
 public:
  // `log_none` is the log probability that there is no claim.
  OneClaim(const Claim& claim, double log_none, Workers& workers);

  Route route() const override { return Route::kQuadrature; }
  double target(double /*log_value*/) const override { return 1e-6; }
  double quantile_target() const override { return 1e-6; }

  std::vector<LogValue> tails(const std::vector<double>& x,
                              bool lower) override;
  std::vector<LogValue> densities(const std::vector<double>& x) override;
  std::vector<LogValue> layers(const std::vector<Layer>& layers) override;
  std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) override;
  std::vector<Approximation> contributions(double log_upper,
                                           double quantile) override;

 private:
  Claim claim_;
  Doubt doubt_;
  Workers* workers_;
};

}  // namespace nefrisk
