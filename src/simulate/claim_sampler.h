// Draws of sums of claims. A closed law gives a sum in one draw, and any other
// gives its claims in blocks. Where most claims are 0, as in a high layer, the
// count is thinned: of n claims, binomial(n, P(Y > 0)) are drawn, given Y > 0.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <vector>

#include "claim/claim_law.h"
#include "claim/nef_sampler.h"
#include "numeric/lazy.h"
#include "numeric/workers.h"
#include "random/lanes.h"
#include "simulate/strips.h"

namespace nefrisk {

// Thinning repays its binomial draw if it keeps less than this share of claims.
inline constexpr double kWorthThinning = 0.3;

// Calls draw(claims, size) and then take(claims, size) for blocks of `count`
// claims in all, and answers interrupts.
template <class Draw, class Take>
void draw_blocks(double count, Workers& workers, Draw draw, Take take) {
  constexpr std::size_t kBlock = 512;
  std::array<double, kBlock + kSumStride> claims;
  for (std::size_t blocks = 1; count > 0; count -= kBlock, ++blocks) {
    const auto size = static_cast<std::size_t>(std::min<double>(count, kBlock));
    std::fill_n(&claims[size], kSumStride, 0.0);
    draw(claims.data(), size);
    take(claims.data(), size);
    if (blocks % 128 == 0) workers.checkpoint();
  }
}

class ClaimSampler {
 public:
  explicit ClaimSampler(const NefClaim& claim)
      : nef_(claim.alpha()), shape_(claim.shape()), scale_(1 / claim.rate()) {}
  // `draws` is about how many claims will be asked for in all.
  explicit ClaimSampler(const Claim& claim, double draws = 0);

  // The work in a sum of `terms` claims, in units of one draw.
  double cost(double terms) const { return general_ ? 1 + kept_ * terms : 1; }

  double draw_sum(double terms, Stream& stream, Workers& workers) const {
    return general_ ? draw_general(terms, stream, workers)
                    : draw_closed(terms, stream);
  }
  // Replaces each number of terms by such a sum; a missing one stays. The sums
  // share blocks, so this is much the faster for few terms.
  void draw_sums(double* terms, std::size_t size, Stream& stream,
                 Workers& workers) const;
  // Calls take(claims, size) for blocks of `count` claims, which are not
  // thinned. Their order is not random. The sampler must be that of a Claim.
  template <class Take>
  void draw_each(double count, Stream& stream, Workers& workers,
                 Take take) const {
    if (by_parts(count)) {
      return split(count, stream, [&](std::size_t i, double own) {
        parts_[i].draw_each(own, stream, workers, take);
      });
    }
    const auto draw = [&](double* claims, std::size_t size) {
      draw_many(*whole_, claims, size, stream);
    };
    draw_blocks(count, workers, draw, take);
  }

 private:
  // With enough claims, it pays to count those of each law of a mixture, and
  // not to deal them.
  bool by_parts(double terms) const {
    return !parts_.empty() &&
           kept_ * terms > 16 * static_cast<double>(parts_.size());
  }
  template <class Each>
  void split(double terms, Stream& stream, Each each) const {
    for (std::size_t i = parts_.size(); i-- > 0 && terms > 0;) {
      const double own =
          i > 0 ? draw_binomial(terms, shares_[i], stream) : terms;
      if (own > 0) each(i, own);
      terms -= own;
    }
  }
  double draw_closed(double terms, Stream& stream) const {
    return nef_.draw(shape_ * terms, stream) * scale_;
  }
  // `law` is the whole one, or that of the claims that are kept.
  void draw_many(const ClaimLaw& law, double* claims, std::size_t size,
                 Stream& stream) const;
  double draw_general(double terms, Stream& stream, Workers& workers) const;

  Claim whole_;
  double draws_ = 0;
  Claim general_;    // of the claims that are kept, unless sums are closed
  double kept_ = 1;  // their share
  // Made when a single claim is first drawn, which closed sums never need.
  std::shared_ptr<Lazy<Strips>> strips_;
  // Of a mixture: each law's sampler, and its share of that law and the rest.
  std::vector<ClaimSampler> parts_;
  std::vector<double> shares_;
  NefSampler nef_;
  double shape_;
  double scale_;
};

}  // namespace nefrisk
