// A frequency shock G on a model that has shocks of its own. Those stay shared
// as the exposure grows, so G multiplies their factors, and the product has no
// closed transform. The model is therefore built anew at each u = log G.
#pragma once

#include <map>

#include "exact/shock/averaged.h"

namespace nefrisk {

class FrequencyAverage final : public Averaged {
 public:
  // The answers for the model with a given factor, which may be asked for on
  // any thread.
  using Given = std::function<std::unique_ptr<Answers>(double factor)>;
  // A tail at zero by a faster way; empty if there is none.
  using AtZero = std::function<LogValue(bool lower)>;
  FrequencyAverage(const Factor& factor, std::vector<double> part_means,
                   Given given, AtZero at_zero, Workers& workers);

  void tolerate(double error) override;
  std::vector<LogValue> means_beyond(double x) override;

 private:
  std::vector<LogValue> mean_tails(const std::vector<double>& x,
                                   bool lower) override;
  std::vector<LogValue> mean_densities(const std::vector<double>& x) override;
  std::vector<LogValue> mean_layers(const std::vector<Layer>& layers) override;
  std::vector<Approximation> guesses(
      const std::vector<Level>& levels) override {
    return given(0).quantiles(levels);
  }

  Answers& given(double u);
  // Calls ask(answers, inputs) once for each u, with all that are wanted there.
  template <class Input, class Ask>
  Conditional by_factor(const std::vector<Input>& inputs, Ask ask);
  std::vector<MeanFound> tail_means(const std::vector<double>& x, bool lower);

  double tolerated_ = 0;
  Given make_;
  AtZero at_zero_;
  std::map<double, std::unique_ptr<Answers>> given_;
};

}  // namespace nefrisk
