// A severity shock B on a whole model: the total is B S. With B* the
// size-biased factor,
//
//   P(B S > x)         = E P(S > x / B),
//   E (B S - x)+       = E E (S - x / B*)+,
//   E[B S_j; B S > x]  = E E[S_j; S > x / B*].
//
// So u = -log(x / B), and what is found of S at one amount serves every x.
#pragma once

#include <array>
#include <unordered_map>

#include "exact/shock/averaged.h"
#include "model/node.h"

namespace nefrisk {

class SeverityAverage final : public Averaged {
 public:
  // `inner` answers for `total`, which is S.
  SeverityAverage(const Factor& factor, const Tree& total,
                  std::unique_ptr<Answers> inner, Workers& workers);

  std::vector<LogValue> means_beyond(double x) override;

 private:
  using Kept = std::unordered_map<double, LogValue>;

  std::vector<LogValue> mean_tails(const std::vector<double>& x,
                                   bool lower) override;
  std::vector<LogValue> mean_densities(const std::vector<double>& x) override;
  std::vector<LogValue> mean_layers(const std::vector<Layer>& layers) override;
  std::vector<Approximation> guesses(
      const std::vector<Level>& levels) override {
    return inner_->quantiles(levels);
  }

  Conditional inner_tails(bool lower);
  LogValue bounded_layer(Layer layer);
  // From `kept`, to which solve(amounts) adds what it lacks.
  template <class Solve>
  static Conditional keeping(Kept& kept, Solve solve);

  std::unique_ptr<Answers> inner_;
  std::array<Kept, 2> tails_;  // upper and lower
  Kept premiums_;
  double tolerated_ = 2e-10;
  double sure_ = kNaN;  // the total is all but never below this
};

}  // namespace nefrisk
