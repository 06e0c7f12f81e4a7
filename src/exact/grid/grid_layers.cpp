// The part of GridEngine that prices layers of the total.
#include "exact/grid/grid_engine.h"

namespace nefrisk {

std::vector<LogValue> GridEngine::read_layers(
    const std::vector<Layer>& layers) {
  std::vector<Range> ranges;
  for (const auto [retention, limit] : layers) {
    const double high = limit < kInf ? retention + limit : retention;
    ranges.push_back({retention > 0 ? retention : high, high});
  }
  std::vector<LogValue> costs = solve(
      ranges, 2,
      [&](const Grid& grid, std::size_t i) { return grid.layer(layers[i]); });
  const Doubt known = loss_.doubt();
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const double limit = layers[i].limit;
    costs[i] = with_doubt(
        costs[i], limit < kInf ? known.survival * limit : known.moments[0]);
  }
  return costs;
}

// A layer is read off one grid if it can be. One that is too wide for that is
// the difference of two stop-loss premiums, or else of two limited means.
std::vector<LogValue> GridEngine::layers(const std::vector<Layer>& layers) {
  enum class Way { kDirect, kPremiums, kLimitedMeans, kLastResort };
  const bool finite_mean = loss_.mean() < kInf;
  std::vector<LogValue> costs(layers.size(), {kNaN, kInf});
  // Across a sliver the tail is constant, and any difference would be rounding.
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const auto [retention, limit] = layers[i];
    if (!(limit < 1e-6 * retention)) continue;
    costs[i] = tails({retention + limit / 2}, false)[0];
    costs[i].log += std::log(limit);
  }
  for (const Way way :
       {Way::kDirect, Way::kPremiums, Way::kLimitedMeans, Way::kLastResort}) {
    const bool direct = way == Way::kDirect || way == Way::kLastResort;
    std::vector<std::size_t> owners;
    std::vector<Layer> parts;
    for (std::size_t i = 0; i < layers.size(); ++i) {
      const auto [retention, limit] = layers[i];
      if (costs[i].error <= std::max(target(0), 2.5 * aim_)) continue;
      const bool simple = retention == 0 || limit == kInf;
      const bool thin = simple || limit <= 3 * retention;
      if (direct && thin == (way == Way::kDirect)) {
        parts.push_back(layers[i]);
      } else if (!simple && way == Way::kPremiums && finite_mean) {
        parts.insert(parts.end(), {{retention, kInf},
                                   {std::min(retention + limit, 1e280), kInf}});
      } else if (!simple && way == Way::kLimitedMeans) {
        parts.insert(parts.end(), {{0, retention + limit}, {0, retention}});
      } else {
        continue;
      }
      owners.push_back(i);
    }
    const std::vector<LogValue> found = read_layers(parts);
    for (std::size_t k = 0; k < owners.size(); ++k) {
      costs[owners[k]] =
          better(costs[owners[k]],
                 direct ? found[k] : subtract(found[2 * k], found[2 * k + 1]));
    }
  }
  return costs;
}

}  // namespace nefrisk
