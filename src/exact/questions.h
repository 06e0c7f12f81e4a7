// The answers for a Loss: limiting values are given
// here, and the rest go to an engine.
#pragma once

#include "exact/answers.h"
#include "model/loss.h"

namespace nefrisk {

class Questions final : public Answers {
 public:
  using MakeEngine = std::function<std::unique_ptr<Engine>(const Loss&)>;
  // `parts` has that of each segment.
  Questions(Loss loss, std::vector<std::size_t> parts, const MakeEngine& make);

  Route route() const override { return engine_->route(); }
  double target(double log_value) const override {
    return engine_->target(log_value);
  }
  double quantile_target() const override { return engine_->quantile_target(); }

  void tolerate(double error) override { engine_->tolerate(error); }

  std::vector<LogValue> tails(const std::vector<double>& x,
                              bool lower) override;
  std::vector<LogValue> densities(const std::vector<double>& x) override;
  std::vector<LogValue> layers(const std::vector<Layer>& layers) override;
  std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) override;
  std::vector<Approximation> contributions(Level level) override;
  std::vector<LogValue> means_beyond(double x) override;

 private:
  std::vector<Approximation> by_part(
      const std::vector<Approximation>& shares) const;

  Loss loss_;
  std::vector<std::size_t> parts_;
  Loss::End least_, most_;
  std::unique_ptr<Engine> engine_;
};

}  // namespace nefrisk
