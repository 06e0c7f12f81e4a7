// Conditional Monte Carlo for one segment with a heavy tail (Asmussen and
// Kroese 2006): n times the chance that the last of n claims is the largest and
// takes the total past x. The count is drawn in strata, in proportion to its
// share of the answer, so that its spread adds little variance. Many
// claims are drawn only as far as that chance needs; see banded_sum.h.
#pragma once

#include <optional>

#include "model/loss.h"
#include "simulate/banded_claim.h"
#include "simulate/count_cells.h"
#include "simulate/estimator.h"

namespace nefrisk {

class LargestClaim final : public Estimator {
 public:
  // The segment must have closed masses.
  LargestClaim(const Segment& segment, double x);

  // Is the tail heavy enough, at this amount, for the variance to be small?
  bool suits() const;

  Traits traits() const override {
    return {cells_.log_total(), 1 + (bands_ ? bands_->cost() : cells_.mean()),
            true};
  }
  void sample(std::size_t first, std::size_t samples, Stream& stream,
              Workers& workers, Tally& tally) const override;

 private:
  // Approximate values of P(S_n > x) and of the estimator's root mean square.
  struct Guess {
    double tail, noise;
  };
  Guess guess(double n) const;
  std::vector<Landmark> landmarks() const;

  // The mean and the mean square of a claim limited to 2^k x, for k <= 0.
  struct Limited {
    double limit, mean, square;
  };
  static std::vector<Limited> limited_moments(const ClaimLaw& claim, double x);
  const Limited& typical(double n) const;

  void draw_others(double n, BandedSum& others, Stream& stream,
                   Workers& workers) const;

  Count count_;
  Claim claim_;
  double x_;
  std::vector<Limited> limited_;
  CountCells cells_;
  double log_noise_;
  double log_answer_;
  std::optional<BandedClaim> bands_;  // if there are many claims
};

}  // namespace nefrisk
