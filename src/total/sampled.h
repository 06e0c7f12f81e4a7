// The law of any total, from simulated years: the last route. The years come
// from independent runs of quasi-random points, whose spread gives the standard
// errors. The seed is fixed, and the work is counted and not timed, so the
// answer is always the same.
#pragma once

#include "model/kinds.h"
#include "simulate/weighted_years.h"
#include "total/table.h"

namespace nefrisk {

// The relative standard error of the 99.5% point that is aimed for.
inline constexpr double kSampledAim = 3e-4;
// And that of a part whose share of the whole is sampled too.
inline constexpr double kShareAim = 3e-3;

// The stream for the pilot of some years, which no run shares.
Stream pilot_stream();

// Goes on until that error is within `aim`, or for about a second's work. The
// years are those of `tree`. If given, more(tail) is a further relative error.
Table sampled_table(const WeightedYears& years, const Tree& tree, double aim,
                    const Function& more, Workers& workers);

// The worst years are those above `quantile`, and as many at it as make up the
// probability `chance`. Their mean is the `shortfall`.
struct Worst {
  double quantile, chance, shortfall;
};
// Each part's mean over them, with the `fixed` amounts on top of each
// year.
std::vector<Approximation> worst_shares(const WeightedYears& years,
                                        std::size_t parts,
                                        const std::vector<Fixed>& fixed,
                                        Worst worst, Quality& quality,
                                        Workers& workers);

}  // namespace nefrisk
