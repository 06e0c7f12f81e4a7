// Changes of measure under which a year of a covered tree is likely to pass an
// amount x, whether by many claims, by several large ones or by a shock.
//
// A segment's claims are cut into bands. A tilt multiplies the chance of a
// claim in band k by exp(a_k - s), where s makes the chances add up to 1. It
// tilts the count by s', and moves the logarithm v of each shock by d. With N_k
// claims in band k, and an exposure of e, a year is then exp(L) times as
// likely:
//
//   L = the sum over segments of (sum of N_k (a_k - s + s')) - e K(s')
//       + the sum over shocks of log f(v - d) - log f(v),
//
// where K is the count's cumulant function and f the density of v.
//
// As in exponential tilting, a_k = t min(g_k, cap), where g_k is what one more
// claim of band k adds to the total. A low cap favours many claims, and a high
// one a few large ones. Each t makes the total x in the fluid year, which has
// just the expected number of claims in every band. Since g depends on the
// shocks, and on whether annual terms bind, it is found again in that year for
// a further tilt. The tilts with the least L in their fluid year are the likely
// ways to pass x, and those are kept. None of this can bias an estimate; it
// decides only how well the years are spent.
#pragma once

#include <vector>

#include "simulate/fluid_year.h"

namespace nefrisk {

struct YearTilt {
  struct Own {
    // The rise of a_k - s + s' at each threshold; the first is from 0.
    std::vector<double> rises;
    // The tilted claim is the model's, given that it exceeds a threshold. These
    // are the chances of each threshold.
    std::vector<double> chances;
    double count_tilt = 0;  // s'
    double log_norm = 0;    // K(s')
    double count = 0;       // the mean, before any shock
  };
  std::vector<Own> segments;
  std::vector<double> shifts;  // d

  // L
  double log_ratio(const YearOutline& year,
                   const std::vector<ShockedSegments::Shock>& shocks) const;
};

struct YearTilts {
  // Where each band of each segment starts. The first is below 0.
  std::vector<std::vector<double>> thresholds;
  std::vector<YearTilt> tilts;  // none, if a typical year passes x
};

YearTilts year_tilts(const Tree& tree, double x);

}  // namespace nefrisk
