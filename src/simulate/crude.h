// Crude Monte Carlo: the share of totals above x.
#pragma once

#include "simulate/estimator.h"
#include "simulate/loss_sampler.h"

namespace nefrisk {

class Crude final : public Estimator {
 public:
  Crude(const Tree& tree, double x, double samples)
      : sampler_(tree, samples), x_(fuzzed(x)) {}

  Traits traits() const override { return {0, sampler_.cost()}; }

  void sample(std::size_t first, std::size_t samples, Stream& stream,
              Workers& workers, Tally& tally) const override {
    std::vector<double> totals(samples);
    sampler_.draw_totals(totals.data(), samples, stream, workers);
    tally.add(first, samples, stream,
              [&, total = totals.begin()](double /*u*/) mutable {
                return *total++ > x_ ? 1.0 : 0.0;
              });
  }

 private:
  LossSampler sampler_;
  double x_;
};

}  // namespace nefrisk
