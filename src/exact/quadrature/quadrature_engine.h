// The first engine to try for claims without a closed sum. Where the loss is
// smooth, a few dozen frequencies give the tails that are not remote, at a
// small fraction of the cost of a grid:
//
//   panels.h    transforms a claim
//   window.h    sums the series on one period
//   this file   places the periods, and leaves to the grid what they miss
#pragma once

#include "exact/answers.h"
#include "exact/grid/grid_engine.h"
#include "exact/quadrature/window.h"

namespace nefrisk {

class QuadratureEngine final : public Engine {
 public:
  // Keeps a reference to `loss`.
  QuadratureEngine(const Loss& loss, EngineOptions options);
  static bool suits(const Loss& loss);

  Route route() const override {
    return grid_ ? Route::kGrid : Route::kQuadrature;
  }
  double target(double /*log_value*/) const override {
    return quantile_target();
  }
  double quantile_target() const override {
    return grid_ ? grid_->quantile_target() : 1e-6;
  }
  void tolerate(double error) override;

  std::vector<LogValue> tails(const std::vector<double>& x,
                              bool lower) override;
  std::vector<LogValue> densities(const std::vector<double>& x) override;
  std::vector<LogValue> layers(const std::vector<Layer>& layers) override;
  std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) override;
  std::vector<Approximation> contributions(double log_upper,
                                           double quantile) override;

 private:
  using Sum = Window::Sum;
  // The loss with its rarest claims capped.
  struct Bulk {
    double cap, mean, deviation;
    double least;  // the loss is all but never below this
  };

  GridEngine& grid();
  // The amount that so many claims a period exceed.
  double rare_claim(double expected) const;
  const Bulk& bulk();
  Window* window(double x);
  // read(window), with frequencies added until its error is small beside it.
  template <class Read>
  Sum refined(double x, Read read);
  Sum tail(const Window& own, double x, bool lower) const;
  Sum premium(double x, bool limited);
  Approximation quantile(Level level);
  // solve(input) where that meets the target, and else the grid's rest(inputs).
  template <class Input, class Solve, class Rest>
  auto either(const std::vector<Input>& inputs, Solve solve, Rest rest);

  const Loss* loss_;
  EngineOptions options_;
  double positive_;
  double tolerated_ = 0;
  std::optional<Bulk> bulk_;
  std::optional<Window> window_;
  std::optional<GridEngine> grid_;
};

}  // namespace nefrisk
