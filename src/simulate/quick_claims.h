// Claims of any law by their rarities, and the sum of many small ones in one
// step.
#pragma once

#include "claim/quantile_table.h"

namespace nefrisk {

class QuickClaims {
 public:
  // `count` is the number of claims in a year that has very many.
  QuickClaims(Claim claim, double count);

  double amount(double rarity) const {
    return rarity < kHalvings * kLog2 ? quantiles_.amount(rarity)
                                      : far_amount(rarity);
  }

  // The claims up to some rarity, which are the share 1 - `rest` of all.
  struct Bulk {
    double rest, most, mean, deviation, skewness, kurtosis;
    double fewest;  // the least number whose sum sum() gives well

    // By Cornish and Fisher's expansion, from a normal score.
    double sum(double terms, double z) const;
  };
  // The widest bulk that suits so many claims, is below the amount `small` and
  // leaves `others` to be expected above it; null if there is none.
  const Bulk* bulk(double count, double small, double others) const;

 private:
  // The cells reach a tail of 2^-30. Those of a second table, which only the
  // favoured years of a heavy tail need, go on to where a uniform draw ends.
  static constexpr int kHalvings = 30, kFarHalvings = 64;
  double far_amount(double rarity) const;
  double fewest_terms(const Bulk& bulk) const;

  Claim claim_;
  QuantileTable quantiles_;
  std::unique_ptr<Lazy<QuantileTable>> far_ =
      std::make_unique<Lazy<QuantileTable>>();
  std::vector<Bulk> bulks_;
};

}  // namespace nefrisk
