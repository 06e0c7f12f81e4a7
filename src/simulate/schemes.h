// The ways in which a total can pass x, each as a change of measure. Such a
// scheme multiplies the probability of an outcome by
//
//   exp(sum over claims of boost(Y) + sum over segments of extra N - log_norm).
//
// A saddlepoint scheme has boost(y) = tilt min(y, cap). With the cap at the gap
// between x and the mean it favours one large claim; with lower caps, many
// small ones. A segment that holds the tilt down is left out of a further such
// scheme. The rare-claims scheme makes each e-fold of rarity among the large
// claims equally likely, so that no combination of a few of them is missed.
// Where whole limits of a rare claim fall just short of x, the top-up scheme
// gives the frequent claims a tilt of their own, to make up the rest.
//
// A tilt does little for a rare, overdispersed count: it stays 0, and now and
// then is huge. So all schemes but the first start from a "stand-in" loss, in
// which such counts are Poisson.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "model/tilting.h"

namespace nefrisk {

struct Scheme {
  struct Part {
    std::vector<double> boosts;  // of each bin, if the claim is binned
    double claim_cumulant = 0;   // log E exp(boost(Y))
    double count_tilt = 0;       // claim_cumulant + extra
    BinnedClaim::Moments claim{};
    double variance = 0;  // of the segment's total
    double tilt = 0;      // of a claim with a closed tilt, which is not binned
    double log_norm = 0;  // the segment's share of the scheme's
  };

  double tilt = 0;
  double log_norm = 0;
  double share = 0;  // of the samples, up to a factor
  std::vector<Part> parts;
};

inline constexpr std::size_t kMostSchemes = 8;
// A logarithm for each scheme.
using ByScheme = std::array<double, kMostSchemes>;

// The loss with its claims binned up to the highest cap of any scheme.
Tilting bin_for_schemes(const Loss& loss, double x);

bool has_stand_in(const Loss& loss, std::size_t segment);
Loss stand_in_for(const Loss& loss);

// The first is the saddlepoint scheme with that cap.
std::vector<Scheme> find_schemes(const Tilting& tilting, const Loss& stand_in,
                                 double x);

}  // namespace nefrisk
