// Exact draws from a density with one peak, by a table that is worth its making
// for many of them.
//
// Quantiles cut the law into strips of equal mass. Nearly all of a strip's mass
// lies in the box under its least density, where a draw is a line in one
// uniform. What is over the box is drawn by rejection, and the two outer strips
// by inversion.
#pragma once

#include <cstddef>
#include <vector>

#include "claim/claim_law.h"

namespace nefrisk {

class Strips {
 public:
  // Empty if the `draws` are few, if the law has atoms or no known peak, or if
  // its strips are extremely narrow or steep.
  Strips(Claim law, double draws);

  bool empty() const { return boxes_.empty(); }
  void draw_many(double* out, std::size_t size, Stream& stream) const;

 private:
  static constexpr std::size_t kStrips = 2048;

  // start + u * stretch is in the strip with the chance that the box has.
  struct Box {
    double start, stretch;
  };
  double highest(std::size_t strip, double start, double end) const;
  [[gnu::cold]] double draw_rest(std::size_t strip, Stream& stream) const;

  Claim law_;
  double peak_ = kNaN;
  std::vector<Box> boxes_;
  std::vector<double> heights_;  // the density at each start
};

}  // namespace nefrisk
