// A copula's score, which is normal or Student: its rarity in a few
// nanoseconds, and a law for it that favours high ones. Cells are even near 0
// and widen with the score, as doubles do, so a score's bits give its cell.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

#include "numeric/log_space.h"

namespace nefrisk {

class Scores {
 public:
  // The cells reach a tail of 2^-kHalvings on each side.
  static constexpr int kHalvings = 50;

  explicit Scores(double df);

  struct Score {
    double rarity;
    double ratio;  // by which it is favoured
  };
  Score at(double score) const {
    const double shifted = std::abs(score) / kEvenWidth + 1;
    std::uint64_t bits = 0;
    std::memcpy(&bits, &shifted, sizeof bits);
    const std::uint64_t outward =
        (bits >> kSpareBits) - (std::uint64_t{1023} << kCellBits);
    if (outward >= half_) return {score > 0 ? kHalvings * kLog2 : 0, 0};
    const Cell& cell =
        cells_[score < 0 ? half_ + outward : half_ - 1 - outward];
    const auto spare = static_cast<std::int64_t>(
        bits & ((std::uint64_t{1} << kSpareBits) - 1));
    return {cell.rarity(static_cast<double>(spare) /
                        (std::uint64_t{1} << kSpareBits)),
            cell.ratio};
  }
  // The score that the favouring law exceeds with this probability.
  double favoured(double chance) const;

 private:
  // There are 2^kCellBits cells up to kEvenWidth, and as many in each doubling.
  static constexpr double kEvenWidth = 4;
  static constexpr unsigned kCellBits = 6, kSpareBits = 52 - kCellBits;

  struct Cell {
    std::array<double, 4> cubic;  // the rarity, by the share of the way out
    double ratio;
    double inner, width;  // the score at the end nearer to 0, and the way out
    double fall;          // the tail at the outer end over that there, less 1

    double rarity(double u) const {
      return cubic[0] + u * (cubic[1] + u * (cubic[2] + u * cubic[3]));
    }
  };
  std::vector<Cell> cells_;      // from the highest scores down
  std::vector<double> chances_;  // the favouring law's tail below each
  std::size_t half_;
};

}  // namespace nefrisk
