// The engine for gamma, inverse Gaussian and stable claims. It takes each level
// by itself: the Bromwich integral first, and the series where that falls
// short.
#pragma once

#include <optional>

#include "exact/engine.h"
#include "model/tilting.h"
#include "numeric/workers.h"

namespace nefrisk {

class Inversion final : public Engine {
 public:
  // The last two let tests hold one method against the other.
  enum class Method { kBest, kIntegral, kSeries };

  Inversion(const Loss& loss, Workers& workers, Method method = Method::kBest);

  double target(double log_value) const override {
    return 1e-9 * std::max(1.0, std::abs(log_value));
  }
  double quantile_target() const override { return 1e-8; }

  LogValue tail(double x, bool lower) const;
  std::vector<LogValue> tails(const std::vector<double>& x,
                              bool lower) override;
  std::vector<LogValue> densities(const std::vector<double>& x) override;
  std::vector<LogValue> layers(const std::vector<Layer>& layers) override;
  std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) override;
  std::vector<Approximation> contributions(double log_upper,
                                           double quantile) override;

 private:
  // `care` is the share of the target error to aim for.
  LogValue evaluate(Quantity quantity, double x, double care = 0.1) const;
  LogValue integrate(Quantity quantity, double x, bool upper, double care,
                     double most_terms) const;
  LogValue from_side(Quantity quantity, double x, bool upper,
                     LogValue value) const;
  LogValue layer(Layer layer) const;
  Approximation quantile(Level level) const;
  double most_terms() const;

  template <class Input, class Answer>
  auto each(const std::vector<Input>& inputs, std::size_t batch, Answer answer);

  const Loss* loss_;
  Workers* workers_;
  Method method_;
  Tilting tilting_;
  double log_positive_;  // log P(S > 0)
};

}  // namespace nefrisk
