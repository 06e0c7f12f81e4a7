// The answers for a model with a shock F, as the mean over F of those given F:
//
//   P(S > x) = E P(S > x | F),
//
// and so for layers and contributions; factor_mean.h takes the means. This
// class has what the two kinds of shock share: the limiting values, the choice
// of the smaller tail, and quantiles as roots of the tail.
#pragma once

#include "exact/answers.h"
#include "exact/shock/factor_mean.h"

namespace nefrisk {

class Averaged : public Answers {
 public:
  Route route() const override { return Route::kQuadrature; }
  double target(double /*log_value*/) const final { return 1e-6; }
  double quantile_target() const final { return 1e-6; }

  std::vector<LogValue> tails(const std::vector<double>& x, bool lower) final;
  std::vector<LogValue> densities(const std::vector<double>& x) final;
  std::vector<LogValue> layers(const std::vector<Layer>& layers) final;
  std::vector<Approximation> quantiles(const std::vector<Level>& levels) final;
  std::vector<Approximation> contributions(Level level) final;

 protected:
  Averaged(Factor factor, std::vector<double> part_means, Workers& workers);

  // Each is for finite amounts of at least 0, and positive limits.
  virtual std::vector<LogValue> mean_tails(const std::vector<double>& x,
                                           bool lower) = 0;
  virtual std::vector<LogValue> mean_densities(
      const std::vector<double>& x) = 0;
  virtual std::vector<LogValue> mean_layers(
      const std::vector<Layer>& layers) = 0;
  // Where the search for each quantile starts.
  virtual std::vector<Approximation> guesses(
      const std::vector<Level>& levels) = 0;

  std::vector<LogValue> means(const Factor& factor,
                              const std::vector<MeanWanted>& wanted,
                              const Conditional& conditional) const;
  // The mean of each part's given(u), which is at most exp(log_most) times that
  // part's own mean.
  std::vector<LogValue> part_means(
      const Factor& factor, double shift, double log_most,
      const std::function<std::vector<LogValue>(double u)>& given) const;

  Factor factor_;
  Workers* workers_;
  std::vector<double> part_means_;
  double mean_;
  bool smooth_ = true;  // are the answers analytic in the factor?

 private:
  Approximation quantile(Level level, double guess);
};

}  // namespace nefrisk
