// Years of a tree with covers, claim by claim. Every draw is exact.
//
// A year may be boosted: one claim of a segment s, picked with probability p_s,
// is drawn given that it is above one of J thresholds. If N_sj of the segment's
// n_s claims are above threshold j, which a claim passes with probability q_sj,
// that makes the year more likely by the ratio
//
//   B = the sum over s and j of p_s N_sj / (J n_s q_sj),
//
// where a segment with no claims adds p_s. So does one that the year passes
// over, and the children of a mixture share their picks. Half of the years are
// boosted, and each has the weight 2 / (1 + B).
//
// To pass a given amount, half of all years are drawn under one of the R tilts
// of year_tilts.h instead. With their likelihood ratios exp(L_r), the weight is
//
//   2 / ((1 + B) / 2 + the sum over r of exp(L_r) / R).
//
// In both cases, the count that swings most is picked from several draws, with
// a chance that grows with its size. The weight is multiplied by the mean of
// those chances over that of the one picked.
#pragma once

#include <optional>

#include "model/year.h"
#include "simulate/estimator.h"
#include "simulate/loss_sampler.h"
#include "simulate/year_tilts.h"

namespace nefrisk {

class YearSampler {
 public:
  // Years are boosted and tilted if there is an amount `far` to pass.
  YearSampler(Tree tree, double draws, std::optional<double> far);

  double cost() const { return cost_; }

  // Draws one year after another, from one stream.
  class Years final : public Year {
   public:
    Years(const YearSampler& sampler, Stream& source, Workers& workers);
    // Gives the total.
    double draw();
    // That of the last year.
    double weight() const;

   private:
    double draw_chance() override { return stream->uniform(); }
    double draw_factor() override;
    double draw_segment(const YearContext& context) override;
    double draw_count(std::size_t j, double exposure);
    // Draws claims of segment j above an amount, and gives their sum.
    double draw_claims(std::size_t j, double count, double above,
                       const YearContext& context);
    // Notes how many of these claims pass each threshold and band.
    void count_passes(std::size_t j, const double* drawn, std::size_t size);
    double take(double claim, const YearContext& context);

    const YearSampler* sampler_;
    Workers* workers_;
    std::size_t boosted_ = 0;  // a slot
    std::size_t tilt_ = 0;     // the number of tilts, for none
    double boost_ = 1;         // B
    double passes_ = 0;        // the sum of 1 / q_sj over one segment's claims
    YearOutline outline_;
    std::vector<double> passed_;  // room for count_passes()
  };

 private:
  static constexpr std::size_t kThresholds = 8;
  struct Source {
    Claim claim;
    ClaimSampler sums;
    double worth_thinning;  // the least count that repays finding a tail
    double chance = 0;      // p_s
    std::array<double, kThresholds> thresholds{}, tails{};
    // Where the bands of the tilts start.
    std::vector<double> bands{-kInf};
    // A claim up to this changes no weight.
    double plain = kHuge;
    // If set, it gives the sum of claims up to `cut`, of which `beyond` is the
    // tail.
    std::optional<ClaimSampler> small{};
    double cut = 0, beyond = 1;

    // The share of claims above an amount, or 1 if thinning would not repay.
    double kept(double above) const;
  };

  void plan_boosts(double far);
  void plan_cuts(double draws);
  void plan_tilts(double far, double draws);

  Tree tree_;
  ShockedSegments flat_;
  CountsSampler counts_;
  std::vector<Source> sources_;
  std::optional<AliasTable> picks_;
  std::optional<std::size_t> swinging_;
  std::vector<YearTilt> tilts_;
  std::vector<CountsSampler> tilted_counts_;
  double cost_;
  bool favours_;
};

// The weighted share of such years above x.
class CoveredYears final : public Estimator {
 public:
  CoveredYears(const Tree& tree, double x, bool boosted)
      : sampler_(tree, 1e6, boosted ? std::optional(x) : std::nullopt),
        x_(fuzzed(x)) {}

  Traits traits() const override { return {0, sampler_.cost()}; }
  void sample(std::size_t first, std::size_t samples, Stream& stream,
              Workers& workers, Tally& tally) const override {
    YearSampler::Years years(sampler_, stream, workers);
    tally.add(first, samples, stream, [&](double /*u*/) {
      return years.draw() > x_ ? years.weight() : 0.0;
    });
  }

 private:
  YearSampler sampler_;
  double x_;
};

}  // namespace nefrisk
