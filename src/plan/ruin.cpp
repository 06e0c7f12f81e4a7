// The part of Planner that finds probabilities of ruin.
#include "total/ruin.h"

#include "claim/mixture.h"
#include "model/counts_sampler.h"
#include "numeric/error.h"
#include "plan/planner.h"

namespace nefrisk {
namespace {

// Less counts as none: the root of Lundberg's equation would overflow.
constexpr double kLeastIncome = 1e-290;

}  // namespace

std::vector<Approximation> Planner::ruin(Surplus surplus, bool continuous) {
  Workers& workers = *options_.workers;
  effort_ = 1;
  if (!continuous) {
    if (surplus.aim > kTabled.target) aim_ = std::max(aim_, surplus.aim);
    const Table own = table(tree_);
    quality_.add(own.quality);
    // A lattice need not be far better than its table.
    surplus.aim =
        std::max(surplus.aim, own.quality.years > 0 ? kSampledAim / 3
                                                    : own.quality.target / 4);
    return ruin_at_ends(own, surplus, workers);
  }
  const std::vector<Fixed>* fixed = fixed_of(tree_);
  const Tree& claims = fixed != nullptr ? tree_->child() : tree_;
  if (fixed != nullptr) surplus.premium -= sum_of(*fixed);
  if (surplus.premium < 0)
    throw nefrisk_error(
        "The treaties' premiums are more than `premium`, so capital would fall "
        "without any claim.");
  if (!claims->traits().flat || claims->traits().shocked) {
    throw nefrisk_error(
        "Ruin in continuous time needs claims that come one by one at a steady "
        "rate, with no shock, annual "
        "terms, mixture or copula among them. Use `continuous = FALSE`.");
  }
  std::vector<Component> laws;
  double rate = 0, mean = 0;
  for (const Segment& s : ShockedSegments(claims).segments) {
    if (!is_poisson(*s.count))
      throw nefrisk_error(
          "Ruin in continuous time needs Poisson counts. Use `continuous = "
          "FALSE`.");
    laws.push_back({s.claim, std::log(s.count->mean())});
    rate += s.count->mean();
    mean += s.mean();
  }
  if (surplus.periods == kInf && mean > 0 &&
      !(surplus.premium > mean * (1 + 1e-14)))
    return {surplus.capitals.size(), {1, 0}};
  if (surplus.premium * surplus.periods > kLeastIncome || mean == 0)
    return ruin_at_any_time(mixture(laws), rate, surplus, workers);
  // With no income, capital is at its least in the end.
  std::vector<Approximation> found;
  for (const auto [log, error] :
       answers(claims->exposed(surplus.periods), quality_)
           ->tails(surplus.capitals, false))
    found.push_back({std::exp(log), std::exp(log) * error});
  return found;
}

}  // namespace nefrisk
