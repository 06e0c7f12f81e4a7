// Draws of the counts of a loss without shocks, or given its shocks.
#pragma once

#include <vector>

#include "count/count_sampler.h"
#include "model/loss.h"

namespace nefrisk {

inline bool is_poisson(const CountLaw& law) {
  return law.variance() == law.mean() && law.tilt_limit() == kInf &&
         law.most() == kInf;
}

class CountsSampler {
 public:
  // `draws` says how large the tables are worth making.
  CountsSampler(const Loss& loss, double draws) {
    const double each = std::min(draws, 2e7 / static_cast<double>(loss.size()));
    for (const Segment& s : loss.segments()) {
      laws_.push_back(s.count);
      counts_.emplace_back(*s.count, each);
      extra_cost_ += counts_.back().cost() - 1;
    }
  }

  // The work beyond one simple draw a segment.
  double extra_cost() const { return extra_cost_; }

  const CountLaw& law(std::size_t j) const { return *laws_[j]; }
  double draw(std::size_t j, Stream& stream) const {
    return counts_[j].draw(stream);
  }
  // The same, at a multiple of the segment's exposure.
  double draw(std::size_t j, double exposure, Stream& stream) const {
    return exposure == 1 ? draw(j, stream)
                         : draw_count(*laws_[j]->exposed(exposure), stream);
  }

 private:
  std::vector<Count> laws_;
  std::vector<CountSampler> counts_;
  double extra_cost_ = 0;
};

}  // namespace nefrisk
