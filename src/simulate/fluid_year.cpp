#include "simulate/fluid_year.h"

#include <utility>

namespace nefrisk {
namespace {

// Bands are this wide in the logarithm of the tail, or a tenth of that
// logarithm if that is more. A sum of banded claims then follows the true sum
// closely.
constexpr double kNarrowest = 0.3;
// They end where the expected number of larger claims has this logarithm.
constexpr double kLogRarest = -40;

}  // namespace

FluidYear::FluidYear(const Tree& tree) : tree_(tree) {
  for (const Segment& s : ShockedSegments(tree).segments) {
    const ClaimLaw& claim = *s.claim;
    Bands own{{-kInf}, {1}, {}};
    const auto add = [&](double threshold) {
      const double tail = claim.tail(threshold);
      if (!(tail > 0 && tail < own.tails.back())) return;
      own.thresholds.push_back(threshold);
      own.tails.push_back(tail);
    };
    add(0);
    const double positive = claim.tail(0);
    const double end = std::log(std::max(s.count->mean(), 1.0)) - kLogRarest;
    for (double rarity = kNarrowest; rarity < end && positive > 1e-250;
         rarity += std::max(kNarrowest, rarity / 10)) {
      const double at = claim.upper_quantile(positive * std::exp(-rarity));
      // A heavy atom is a band of its own.
      if (claim.mass_at(at) > 0) add(at * (1 - 1e-9));
      add(at);
    }
    for (std::size_t k = 0; k < own.tails.size(); ++k) {
      const double next = k + 1 < own.tails.size() ? own.tails[k + 1] : 0;
      own.amounts.push_back(claim.upper_quantile((own.tails[k] + next) / 2));
    }
    bands_.push_back(std::move(own));
  }
}

double FluidYear::total(const YearOutline& year, double most) const {
  double sum = 0;
  for (const FluidWalk::Flow& flow : walk(year, false).flows)
    sum += flow.number * std::min(flow.amount, most);
  return sum;
}

std::vector<std::vector<double>> FluidYear::additions(const YearOutline& year,
                                                      bool steepest) const {
  const FluidWalk state = walk(year, steepest);
  std::vector<std::vector<double>> all = year.above;
  auto flow = state.flows.begin();
  for (std::vector<double>& own : all) {
    for (double& value : own) value = (flow++)->addition;
  }
  return all;
}

FluidWalk FluidYear::walk(const YearOutline& year, bool steepest) const {
  FluidWalk state{{}, {0}, year.logs, steepest};
  for (std::size_t j = 0; j < bands_.size(); ++j) {
    const std::vector<double>& above = year.above[j];
    for (std::size_t k = 0; k < above.size(); ++k) {
      const double next = k + 1 < above.size() ? above[k + 1] : 0;
      const double amount = bands_[j].amounts[k];
      state.flows.push_back({std::max(above[k] - next, 0.0), amount, amount});
    }
    state.starts.push_back(state.flows.size());
  }
  tree_->flow(state);
  return state;
}

}  // namespace nefrisk
