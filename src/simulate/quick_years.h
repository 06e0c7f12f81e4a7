// Years of any tree as a function of a few uniform numbers that decide most of
// the total, so that quasi-random points can take their place. Each is the
// chance of a worse outcome. A shock has one, and a segment has one each for
//
//   its count;
//   how many of those claims are above the bulk (see quick_claims.h);
//   the sum of the bulk;
//   the largest three of the others, each given the one before.
//
// Other kinds of node take some too. All else is drawn from a stream.
#pragma once

#include <optional>

#include "model/counts_sampler.h"
#include "model/node.h"
#include "model/year.h"
#include "numeric/workers.h"
#include "simulate/quick_claims.h"

namespace nefrisk {

class QuickYears {
  // A run of counts, and the chance of a larger one.
  struct Counts {
    double first, width, beyond;
  };

 public:
  QuickYears(Tree tree, Workers& workers);

  // How many chances a year takes.
  std::size_t dimensions() const { return tree_->traits().size.chance; }

  class Years final : public Year {
   public:
    Years(const QuickYears& model, Stream& source, Workers& workers);
    // Gives the total.
    double draw(const double* chances);

   private:
    double draw_chance() override { return chances_[next.chance++]; }
    double draw_factor() override;
    double draw_segment(const YearContext& context) override;
    double pick(const std::vector<Counts>& runs, double chance);
    double draw_count(std::size_t j, double exposure, double chance);

    const QuickYears* model_;
    Workers* workers_;
    const double* chances_ = nullptr;
  };

 private:
  static constexpr std::size_t kLargest = Place::kSegmentChances - 3;
  struct Source {
    const QuickClaims* claims;
    std::vector<Counts> counts;  // empty if the law has no closed masses
    // Under a shock, the same at exposures of a few binary digits.
    std::vector<Lazy<std::vector<Counts>>> exposed;
  };
  static std::vector<Counts> counts_of(const CountLaw& law);

  Tree tree_;
  ShockedSegments flat_;
  CountsSampler counts_;
  std::vector<std::optional<QuickClaims>> claims_;  // of each distinct law
  std::vector<std::unique_ptr<const Source>> sources_;
};

}  // namespace nefrisk
