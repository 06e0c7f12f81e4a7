// The engine for gamma, inverse Gaussian and stable claims, whose transform
// M(t) = E exp(t S) is closed. The density, the tail P(S > x) and the stop-loss
// premium E (S - x)+ are, for `order` 0, 1 and 2, the Bromwich integral
//
//   1 / (2 pi i) times the integral of M(t) exp(-t x) / t^order dt
//
// up a line Re t = tilt > 0. With tilt < 0 the pole at 0 is on the other side,
// which gives the lower tail and E (x - S)+ instead. Each amount is taken by
// itself, on the side where its answer is small:
//
//   contour.h    places the line near the saddlepoint, and spaces its points
//   transform.h  gives M, less the constants that would swamp it
//   bromwich.h   adds the terms by Euler summation
//   revival.h    says how far the sum must go before it may stop
//   series.h     sums P(N = n) P(S_n > x) instead, where the integral is slow
//
// A segment that almost never has a claim may still make the far tail. Its
// share of M is then lost in rounding, so the periods with and without its
// claims are taken apart, each with a saddlepoint of its own.
//
// A quantile is a root of the tail. vignette("methods") gives the sources.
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

  Route route() const override { return Route::kInversion; }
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
  struct Case {
    double log_chance;
    std::unique_ptr<Loss> loss;
    std::unique_ptr<Inversion> engine;
  };
  void find_cases();
  // `care` is the share of the target error to aim for.
  LogValue evaluate(Quantity quantity, double x, double care = 0.1) const;
  LogValue evaluate_whole(Quantity quantity, double x, double care) const;
  LogValue integrate(Quantity quantity, double x, bool upper, double care,
                     double most_terms) const;
  LogValue from_side(Quantity quantity, double x, bool upper,
                     LogValue value) const;
  LogValue layer(Layer layer) const;
  Approximation quantile(Level level) const;
  double most_terms() const;
  std::size_t batch(std::size_t of_one_segment) const;

  const Loss* loss_;
  Workers* workers_;
  Method method_;
  Tilting tilting_;
  double log_positive_;  // log P(S > 0)
  std::size_t rare_ = 0;
  std::vector<Case> cases_;  // without that segment, and with a claim in it
};

}  // namespace nefrisk
