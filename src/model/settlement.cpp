#include "model/settlement.h"

namespace nefrisk {

void Accounts::settle(const Programme& programme,
                      const std::vector<Owned>& claims, std::size_t first,
                      std::size_t size) {
  const Owned* const begin = claims.data() + first;
  const Owned* const end = claims.data() + claims.size();
  gross = 0;
  recoveries.clear();
  premiums.clear();
  parts.assign(size, 0);
  for (const Owned* own = begin; own != end; ++own) {
    gross += own->amount;
    if (programme.net) parts[own->part] += own->amount;
  }
  for (const Treaty& treaty : programme.treaties) {
    layers.assign(size, 0);
    double sum = 0;
    for (const Owned* claim = begin; claim != end;) {
      const Owned* const next = end_of_claim(claim, end);
      const double seen = seen_by(treaty, claim, next);
      const double layer = treaty.layer(seen, claim->kind == Owned::kBulk);
      sum += layer;
      for (; claim != next && layer > 0; ++claim) {
        if (has(treaty.covers, claim->part))
          layers[claim->part] += layer * (claim->amount / seen);
      }
      claim = next;
    }
    const double paid = recoveries.emplace_back(treaty.term.annual(sum));
    const double premium = premiums.emplace_back(treaty.premiums(sum));
    const double result = programme.net ? premium - paid : paid;
    for (std::size_t j = 0; j < size && sum > 0; ++j)
      parts[j] += result * (layers[j] / sum);
  }
  for (double& part : parts) part = programme.net ? left_of(gross, part) : part;
}

}  // namespace nefrisk
