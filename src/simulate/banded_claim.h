// Places the n claims of a segment, along any scheme, in time that hardly grows
// with n. One binomial draw drops those that pay nothing, and one more counts
// those in each band of common claims. Only the few above the bands are placed
// one by one, each in its bin.
//
// A band is a run of bins whose boosts are alike. Its claims keep their own law
// on every scheme, and share the boost log E[exp(boost(Y)) | band], which
// leaves the scheme's norm as it was. So the numbers in the bands fix a
// sample's weight.
#pragma once

#include <optional>
#include <vector>

#include "random/alias_table.h"
#include "simulate/banded_sum.h"
#include "simulate/schemes.h"

namespace nefrisk {

class BandedClaim {
 public:
  // How a run uses one scheme.
  struct Use {
    std::vector<double> boosts;  // of each bin
    double share = 0;            // of the samples
    double claims = 0;           // their mean count, times that share
  };
  // Keeps pointers into the law of `binned`. The sum has the claims of so many
  // `segments`, which share the variance that bands may add to a log weight.
  BandedClaim(const BinnedClaim& binned, std::vector<Use> uses,
              double segments);

  // The work in a sample, in units of one simple draw.
  double cost() const { return cost_; }
  // About what each claim adds, through the bands, to the variance of a sum.
  double variance() const { return variance_; }

  // Adds n claims, each times `scale`, to `total`, and their boosts on every
  // scheme to `boosts`.
  void draw(std::size_t scheme, double n, double scale, BandedSum& total,
            ByScheme& boosts, Stream& stream, Workers& workers) const;

 private:
  struct Cell {
    Band band;
    ByScheme boosts;
  };
  struct Chances {
    // That a claim pays; and that one which is in no earlier band is past each.
    double pays = 0;
    std::vector<double> onward;
    std::optional<AliasTable> rest;
  };
  Chances chances_on(std::size_t scheme, double log_zero) const;

  std::vector<Cell> cells_;  // the bands, and then the other bins
  std::size_t bands_ = 0;
  std::vector<Chances> chances_;  // by scheme
  double cost_ = 0;
  double variance_ = 0;
};

}  // namespace nefrisk
