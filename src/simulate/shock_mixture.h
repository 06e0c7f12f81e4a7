// Importance sampling for a model with shocks. A total can pass x by large
// factors, by large claims or counts, or by some of each. So the factors are
// drawn from a mixture of "scenarios", each of which shifts their logarithms,
// and weighted by their density over the mixture's. Given them, a TiltMixture
// that was built for a nearby scenario estimates the tail without bias.
//
// The scenarios lie on paths: one on which all the shocks grow together in
// their likeliest proportions, and one for each large shock alone.
#pragma once

#include <memory>

#include "model/node.h"
#include "simulate/loss_sampler.h"
#include "simulate/tilt_mixture.h"

namespace nefrisk {

class ShockMixture final : public Estimator {
 public:
  ShockMixture(const Tree& tree, double x);

  Traits traits() const override { return traits_; }
  void sample(std::size_t first, std::size_t samples, Stream& stream,
              Workers& workers, Tally& tally) const override;

 private:
  struct Scenario {
    std::size_t path;
    std::vector<double> shifts;
    double mean;  // of the total, with its claims capped at x
    // The log of a loose bound of its share of the answer, and the tilt of it.
    double score, tilt;
    double share = 0;
    std::vector<ShockedSegments::Given> given{};
    std::unique_ptr<Loss> loss{};
    std::unique_ptr<TiltMixture> estimator{};
  };

  double mean_given(const std::vector<ShockedSegments::Given>& given) const;
  Scenario scenario_at(std::size_t path, std::vector<double> shifts) const;
  void add_path(std::size_t path, const std::vector<double>& pulls);
  double sample_one(double u, Stream& stream, Workers& workers) const;

  ShockedSegments model_;
  LossSampler plain_;
  double x_;
  std::vector<double> means_;  // of the segments, with claims capped at x
  std::vector<Scenario> scenarios_;
  Traits traits_;
};

}  // namespace nefrisk
