// Importance sampling for portfolios, and for claims with a limit or a light
// tail. Every claim and count takes the saddlepoint tilt of the total, except
// in the segment that would then vary the most. Its count is drawn in strata,
// around the values that bring the total near x, and its claims aim at what is
// left of x. A claim without a closed tilt has its bins tilted.
#pragma once

#include <optional>

#include "model/tilting.h"
#include "random/alias_table.h"
#include "simulate/estimator.h"
#include "simulate/loss_sampler.h"
#include "simulate/sum_tail.h"

namespace nefrisk {

class SaddlepointTilt final : public Estimator {
 public:
  SaddlepointTilt(const Loss& loss, double x);

  Traits traits() const override;
  void sample(std::size_t first, std::size_t samples, Stream& stream,
              Workers& workers, Tally& tally) const override;

 private:
  struct Part {
    CountLaw count;  // tilted
    ClaimSampler nef;
    std::optional<NefClaim> untilted;
    std::shared_ptr<const GeneralClaim> general;
    std::vector<BinnedClaim::Bin> bins;
    std::optional<AliasTable> table;  // over the bins, and then a payment of 0
    double cumulant;                  // of one claim
    BinnedClaim::Moments claim;       // tilted

    double variance() const {
      return count.mean() * claim.variance +
             count.variance() * square(claim.mean);
    }
  };
  // A total so far, and the sum of the amounts that were tilted.
  struct Path {
    double total = 0;
    double tilted = 0;
  };

  Part make_part(const Tilting& tilting, std::size_t segment) const;
  // From the tilted mean of the other parts up to x.
  double gap_to_lead() const;
  CountCells make_cells() const;
  // Adds n claims, or as many as it takes to pass `stop`. Gives how many.
  static double add_claims(const Part& part, double n, double stop, Path& path,
                           Stream& stream, Workers& workers);

  double x_;
  double tilt_ = 0;
  double log_bound_ = 0;
  std::vector<Part> parts_;  // the stratified one is last
  std::vector<CountSampler> counts_;
  std::optional<CountCells> cells_;
  std::optional<SumTail> sums_;  // if the last part has a NefClaim
};

}  // namespace nefrisk
