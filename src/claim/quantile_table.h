// The quantiles of any law in a few nanoseconds, to about five digits. An
// amount is known by its rarity t: it is the one whose tail is exp(-t), so t is
// an exponential draw. Atoms stay atoms.
#pragma once

#include <cstdint>

#include "claim/claim_law.h"

namespace nefrisk {

class QuantileTable {
 public:
  static constexpr int kPerHalving = 12;
  static constexpr double kPerUnit = kPerHalving / kLog2;

  // The cells reach a tail of 2^-halvings. Beyond that, the law itself is
  // asked.
  QuantileTable(Claim claim, int halvings);

  // By quadratic interpolation; or near a kink or an atom, by linear steps.
  double amount(double rarity) const {
    const double place = rarity * kPerUnit;
    const auto i = static_cast<std::size_t>(std::min(place, 1e9));
    if (i >= cells_.size()) return exact(rarity);
    const Cell& cell = cells_[i];
    if (cell.end > cell.first) return within(cell, rarity);
    const double u = place - static_cast<double>(i);
    return cell.start + u * (cell.slope + u * cell.bend);
  }
  // The amount at which cell i starts.
  double edge(std::size_t i) const { return cells_[i].start; }

 private:
  struct Cell {
    double start, slope, bend;
    std::uint32_t first, end;  // of its steps, if it has any
  };
  struct Step {
    double rarity, amount;
  };
  double exact(double rarity) const;
  double next_amount(double rarity, double last, double before) const;
  double within(const Cell& cell, double rarity) const;
  void add_steps(Step low, Step high);
  void bisect(Step low, Step high, int depth);

  Claim claim_;
  std::vector<Cell> cells_;
  std::vector<Step> steps_;
};

}  // namespace nefrisk
