#include "fit/records.h"

#include <array>
#include <tuple>

namespace nefrisk {
namespace {

bool before(const Atom& a, const Atom& b) { return a.at < b.at; }

void append(std::vector<Atom>& amounts, double at, double weight) {
  if (!amounts.empty() && amounts.back().at == at) {
    amounts.back().mass += weight;
  } else {
    amounts.push_back({at, weight});
  }
}

// Weighted positions between 0 and 1, which become the two points of Gauss's
// rule. Those keep three moments, with positive weights.
class GaussPair {
 public:
  void add(double position, double weight) {
    for (double& moment : moments_) {
      moment += weight;
      weight *= position;
    }
  }

  // Calls keep(position, weight) for each point, from the lower.
  template <class Keep>
  void visit(Keep keep) const {
    const auto [weight, first, second, third] = moments_;
    if (weight == 0) return;
    const double mean = first / weight;
    const double variance = second / weight - square(mean);
    if (variance < 1e-9) return keep(mean, weight);
    const double lean =
        (third / weight - mean * (3 * variance + square(mean))) / variance / 2;
    const double reach = std::sqrt(variance + square(lean));
    keep(mean + (lean - reach), weight * (1 + lean / reach) / 2);
    keep(mean + (lean + reach), weight * (1 - lean / reach) / 2);
  }

 private:
  std::array<double, 4> moments_{};
};

// The log amounts in each part become a GaussPair. The least and the greatest
// amount stay, since they bound a law's support.
std::vector<Atom> thin(const std::vector<Atom>& amounts, std::size_t parts) {
  if (amounts.size() <= 2 * parts) return amounts;
  const auto ends = std::minmax_element(amounts.begin(), amounts.end(), before);
  const auto least = ends.first;
  const auto most = ends.second;
  const double width =
      (log_ratio(most->at, least->at) + kEpsilon) / static_cast<double>(parts);
  std::vector<GaussPair> pairs(parts + 1);
  for (const Atom& amount : amounts) {
    if (&amount == &*least || &amount == &*most) continue;
    const double position = log_ratio(amount.at, least->at) / width;
    const double part = std::floor(position);
    pairs[static_cast<std::size_t>(part)].add(position - part, amount.mass);
  }
  std::vector<Atom> kept{*least, *most};
  for (std::size_t part = 0; part <= parts; ++part) {
    pairs[part].visit([&](double position, double mass) {
      const double log_multiple =
          (static_cast<double>(part) + position) * width;
      kept.push_back({std::clamp(std::exp(std::log(least->at) + log_multiple),
                                 least->at, most->at),
                      mass});
    });
  }
  return kept;
}

// Sorted amounts, whose weight below a rising amount can be asked for.
class Passed {
 public:
  explicit Passed(std::vector<Atom> amounts) : amounts_(std::move(amounts)) {
    std::sort(amounts_.begin(), amounts_.end(), before);
    beyond_.assign(amounts_.size() + 1, 0);
    for (std::size_t i = amounts_.size(); i > 0; --i)
      beyond_[i - 1] = beyond_[i] + amounts_[i - 1].mass;
  }

  const std::vector<Atom>& amounts() const { return amounts_; }
  // The weight of those at or above y, which must not fall between calls.
  double from(double y) {
    while (next_ < amounts_.size() && amounts_[next_].at < y) ++next_;
    return beyond_[next_];
  }

 private:
  std::vector<Atom> amounts_;
  std::vector<double> beyond_;
  std::size_t next_ = 0;
};

}  // namespace

void Records::add(const Row& row) {
  weight += row.weight;
  if (row.threshold > 0) append(thresholds, row.threshold, row.weight);
  if (row.upper == row.total) {
    append(row.n == 1 ? singles : sums[row.n], row.total, row.weight);
  } else if (row.upper < kInf) {
    bands.push_back({row.total, row.upper, row.weight});
  } else if (row.total > 0) {
    append(censored, row.total, row.weight);
  }
}

void Records::join_bands() {
  std::sort(bands.begin(), bands.end(),
            [](const BandedRow& a, const BandedRow& b) {
              return std::tie(a.low, a.high) < std::tie(b.low, b.high);
            });
  std::vector<BandedRow> joined;
  for (const BandedRow& band : bands) {
    if (!joined.empty() && joined.back().low == band.low &&
        joined.back().high == band.high) {
      joined.back().weight += band.weight;
    } else {
      joined.push_back(band);
    }
  }
  bands = std::move(joined);
}

std::size_t Records::size() const {
  std::size_t total =
      singles.size() + censored.size() + thresholds.size() + bands.size();
  for (const auto& [n, totals] : sums) total += totals.size();
  return total;
}

Records Records::thinned(std::size_t parts) const {
  Records few{thin(singles, parts),    {},    thin(censored, parts),
              thin(thresholds, parts), bands, weight};
  for (const auto& [n, totals] : sums) few.sums[n] = thin(totals, parts);
  return few;
}

// A threshold t enters the mixture through its weight and through 1 / S(t). So
// each run of thresholds spans an equal part of two things together: the
// weight, and the rise of -log S(t). A run becomes a GaussPair.
std::vector<Atom> pooled_thresholds(const std::vector<Atom>& thresholds,
                                    const ClaimLaw& law, std::size_t most) {
  if (thresholds.size() <= most) return thresholds;
  const std::size_t last = thresholds.size() - 1;
  const auto hazard = [&](std::size_t i) {
    return -law.log_tail(thresholds[i].at, false);
  };
  const double first_hazard = hazard(0);
  const double rise = hazard(last) - first_hazard + kEpsilon;
  double weight = 0;
  for (const Atom& threshold : thresholds) weight += threshold.mass;

  const std::size_t runs = most / 2 - 1;
  std::vector<std::vector<Atom>> members(runs);
  double passed = thresholds[0].mass;
  for (std::size_t i = 1; i < last; ++i) {
    const double by_weight = (passed + thresholds[i].mass / 2) / weight;
    const double by_hazard = std::max(0.0, hazard(i) - first_hazard) / rise;
    const auto run = static_cast<std::size_t>(static_cast<double>(runs) *
                                              (by_weight + by_hazard) / 2);
    members[std::min(run, runs - 1)].push_back(thresholds[i]);
    passed += thresholds[i].mass;
  }
  std::vector<Atom> pooled{thresholds[0]};
  for (const std::vector<Atom>& run : members) {
    if (run.size() <= 2) {
      pooled.insert(pooled.end(), run.begin(), run.end());
      continue;
    }
    const double low = run.front().at;
    const double width = run.back().at - low;
    GaussPair pair;
    for (const Atom& one : run) pair.add((one.at - low) / width, one.mass);
    pair.visit([&](double position, double mass) {
      pooled.push_back({low + std::clamp(position, 0.0, 1.0) * width, mass});
    });
  }
  pooled.push_back(thresholds[last]);
  return pooled;
}

// At each amount y, the tail falls by the share of the claims at risk that end
// there. A claim is at risk if its threshold <= y <= its amount.
std::vector<TailStep> product_limit(const Records& records) {
  std::vector<Atom> known = records.singles;
  for (const BandedRow& band : records.bands)
    known.push_back({band.high * (1 - kEpsilon), band.weight});
  Passed ends(std::move(known));
  Passed censored(records.censored);
  Passed thresholds(records.thresholds);
  std::vector<TailStep> steps;
  TailStep step{0, 1, 0};
  for (const Atom& end : ends.amounts()) {
    if (end.at == step.at) continue;
    step.at = end.at;
    const double above = std::nextafter(end.at, kInf);
    const double others = censored.from(end.at) - thresholds.from(above);
    const double at_risk = ends.from(end.at) + others;
    const double left = std::max(0.0, ends.from(above) + others);
    step.tail *= left / at_risk;
    step.log_variance += (at_risk - left) / (at_risk * left);
    steps.push_back(step);
  }
  return steps;
}

}  // namespace nefrisk
