// Claims as they are recorded, gathered by the term that each adds to the log
// likelihood. With density f, survival function S, and f_n the density of a sum
// of n claims, a row adds its weight times
//
//   log f_n(total)               if its total is known,
//   log S(total)                 if the claim is censored,
//   log(S(total) - S(upper))     if it lies in a band,
//
// less log S(threshold) if it was recorded only because it passed that.
#pragma once

#include <map>
#include <vector>

#include "claim/claim_law.h"

namespace nefrisk {

// `upper` is `total` if that is known, and infinite if it is censored. Only a
// single claim has a threshold or an unknown amount.
struct Row {
  double n, total, upper, threshold, weight;
};

struct BandedRow {
  double low, high, weight;
};

// Each Atom is an amount with its weight.
struct Records {
  void add(const Row& row);
  // Joins the bands that are equal.
  void join_bands();

  std::size_t size() const;
  // Fewer records, whose likelihood is nearly the same under a law that is
  // smooth across each of so many `parts` of the range of log amounts.
  Records thinned(std::size_t parts) const;

  std::vector<Atom> singles;
  std::map<double, std::vector<Atom>> sums;  // by their number of claims
  std::vector<Atom> censored;
  std::vector<Atom> thresholds;
  std::vector<BandedRow> bands;
  double weight = 0;
};

// At `most` so many thresholds, four or more, over which the mixture of a law
// given that it exceeds each is nearly the same. The thresholds must rise, and
// the law must be able to exceed them all. The least and the greatest stay.
std::vector<Atom> pooled_thresholds(const std::vector<Atom>& thresholds,
                                    const ClaimLaw& law, std::size_t most);

// A step of the product-limit (Kaplan-Meier) estimate of P(Y > at), given that
// Y reaches the least threshold.
struct TailStep {
  double at, tail;
  double log_variance;  // that of log(tail), by Greenwood's formula
};

// Of single claims. One in a band is taken to lie at the top of it.
std::vector<TailStep> product_limit(const Records& records);

}  // namespace nefrisk
