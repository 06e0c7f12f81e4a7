// A year in which each band of a segment's claims has a given number of claims,
// which need not be whole, all of one typical amount. It shows in a few
// operations about what the covers of a tree make of such a year.
#pragma once

#include <vector>

#include "model/node.h"
#include "model/year.h"

namespace nefrisk {

// How many claims a year has in each band, and its shocks.
struct YearOutline {
  // For each segment, how many claims are above each of its thresholds.
  std::vector<std::vector<double>> above;
  std::vector<double> exposures;  // of each segment
  std::vector<double> logs;       // of each shock's factor
};

class FluidYear {
 public:
  explicit FluidYear(const Tree& tree);

  // Where the bands of segment j start, and the chance that a claim exceeds
  // each of those amounts. The first is below 0.
  const std::vector<double>& thresholds(std::size_t j) const {
    return bands_[j].thresholds;
  }
  const std::vector<double>& tails(std::size_t j) const {
    return bands_[j].tails;
  }

  // No claim counts for more than `most`, so that a small fraction of a huge
  // one does not pass for a year.
  double total(const YearOutline& year, double most) const;
  // What one more claim adds to the total, by segment and band. Annual terms
  // pay at their rate in this year or, if `steepest`, at their highest.
  std::vector<std::vector<double>> additions(const YearOutline& year,
                                             bool steepest) const;

 private:
  struct Bands {
    std::vector<double> thresholds, tails, amounts;
  };
  FluidWalk walk(const YearOutline& year, bool steepest) const;

  Tree tree_;
  std::vector<Bands> bands_;
};

}  // namespace nefrisk
