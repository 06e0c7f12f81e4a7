#include "random/alias_table.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/error.h"

namespace nefrisk {

AliasTable::AliasTable(const std::vector<double>& weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (!(total > 0 && std::isfinite(total))) {
    throw nefrisk_error(
        "The parameters are too extreme to sample in double precision.");
  }
  std::uint32_t size = 2;
  for (; size < weights.size(); size *= 2) --shift_;
  const auto heaviest = static_cast<std::uint32_t>(
      std::max_element(weights.begin(), weights.end()) - weights.begin());

  std::vector<double> share(size, 0.0);
  std::vector<std::uint32_t> small;
  std::vector<std::uint32_t> large;
  slots_.reserve(size);
  for (std::uint32_t i = 0; i < size; ++i) {
    if (i < weights.size()) share[i] = weights[i] / total * size;
    (share[i] < 1 ? small : large).push_back(i);
    const std::uint32_t own = share[i] > 0 ? i : heaviest;
    slots_.push_back({0, {own, own}});
  }
  while (!small.empty() && !large.empty()) {
    const std::uint32_t poor = small.back();
    const std::uint32_t rich = large.back();
    small.pop_back();
    slots_[poor].threshold =
        (std::uint64_t{poor} << shift_) +
        static_cast<std::uint64_t>(std::ldexp(share[poor], shift_));
    slots_[poor].outcome[1] = rich;
    share[rich] = std::max(0.0, (share[rich] - 1) + share[poor]);
    if (share[rich] < 1) {
      large.pop_back();
      small.push_back(rich);
    }
  }
}

}  // namespace nefrisk
