// Importance sampling for portfolios, and for claims with a limit or a light
// tail. Each sample follows one of several proposals q_k, with probability
// share_k, and is weighted by
//
//   p / (sum over k of share_k q_k),
//
// so that an outcome has a small weight if any proposal favours it. A proposal
// is a scheme (see schemes.h), in which one "lead" count may be drawn in
// strata, around the values that bring the total near x. Where claims have a
// closed sum, one such "closing" sum aims at what the others leave of x. Other
// claims are drawn only as far as the outcome needs (see banded_sum.h). A long
// run takes its shares from a pilot (see best_shares.h).
#pragma once

#include <array>
#include <optional>

#include "simulate/banded_claim.h"
#include "simulate/estimator.h"
#include "simulate/loss_sampler.h"
#include "simulate/schemes.h"
#include "simulate/sum_tail.h"

namespace nefrisk {

class TiltMixture final : public Estimator {
 public:
  // Keeps a reference to `loss`. It takes this `share` of a run's samples,
  // which sets how large its tables of counts are worth making.
  TiltMixture(const Loss& loss, double x, double share = 1);

  Traits traits() const override { return traits_; }
  void tune(Stream& stream, Workers& workers) override;
  void sample(std::size_t first, std::size_t samples, Stream& stream,
              Workers& workers, Tally& tally) const override;

  // An estimate of exp(log_weight) times the tail, for the loss with each
  // segment's exposure and amounts multiplied as `given`.
  using Givens = std::vector<ShockedSegments::Given>;
  double sample_given(const Givens& given, double log_weight, Stream& stream,
                      Workers& workers) const;

 private:
  // What one sample is drawn under.
  struct Sample {
    const Givens& given;
    std::vector<double>& counts;
    BandedSum& total;
    double log_weight;
    // If set, takes the density of each proposal over that of the mixture.
    std::vector<double>* ratios = nullptr;

    double log_mass(const CountLaw& count, std::size_t segment) const {
      const double exposure = given[segment].exposure;
      return exposure == 1 ? count.log_mass(counts[segment])
                           : count.exposed(exposure)->log_mass(counts[segment]);
    }
  };
  struct Draws {
    Loss tilted;  // in its counts
    CountsSampler counts;
    std::vector<std::optional<ClaimSampler>> sums;  // of closed claims
  };
  struct Proposal {
    std::size_t scheme;
    double share;
    std::size_t lead = 0;
    std::optional<CountCells> cells;  // of the lead count, if there is one
  };
  struct Closing {
    std::size_t segment;
    SumTail tail;
  };

  Draws make_draws(std::size_t scheme, double share) const;
  const CountLaw& count_on(std::size_t scheme, std::size_t segment) const {
    return *draws_[scheme].tilted.segments()[segment].count;
  }
  double variance(std::size_t scheme, std::size_t segment) const {
    return schemes_[scheme].parts[segment].variance;
  }
  // The few separable segments whose totals vary the most along a scheme.
  std::vector<std::size_t> most_varied(std::size_t scheme, bool closed) const;
  bool steady(std::size_t segment) const;
  double gap_to(std::size_t scheme, std::size_t segment) const;
  CountCells lead_cells(std::size_t scheme, std::size_t lead) const;
  void add_proposals(std::size_t scheme);
  void add_closings();
  double mean_count(const Proposal& proposal, std::size_t segment) const;
  void add_bands();

  const Closing* choose_closing(const std::vector<double>& counts) const;
  void draw_claims(std::size_t scheme, std::size_t segment,
                   const Sample& sample, ByScheme& log_ratios, Stream& stream,
                   Workers& workers) const;
  double close(const Closing& closing, const Sample& sample, double log_weight,
               Stream& stream, Workers& workers) const;
  double log_stand_in(const Sample& sample) const;
  double log_mixture(const ByScheme& log_ratios, const Sample& sample) const;
  double sample_one(double u, const Sample& sample, Stream& stream,
                    Workers& workers) const;

  double x_;
  Tilting tilting_;
  Loss stand_in_;
  std::vector<Scheme> schemes_;
  std::vector<Draws> draws_;                       // by scheme
  std::vector<std::optional<BandedClaim>> bands_;  // by segment
  std::vector<Proposal> proposals_;
  std::vector<Closing> closings_;
  Traits traits_;
};

}  // namespace nefrisk
