#include "simulate/quick_claims.h"

#include <utility>

#include "exact/grid/span.h"

namespace nefrisk {
namespace {

// Every third cell ends a bulk.
constexpr int kCellsPerBulk = 3;
// With so many terms and so little skewness, the expansion's quantiles are
// within about 0.002 deviations of the sum's.
constexpr double kFewestTerms = 8;
constexpr double kMostSkewness = 0.4;
// A sum on a lattice is smoothed once the span is this share of its mean.
constexpr double kFineSpan = 2e-4;

}  // namespace

QuickClaims::QuickClaims(Claim claim, double count)
    : claim_(std::move(claim)), quantiles_(claim_, kHalvings) {
  constexpr double kPerUnit = QuantileTable::kPerUnit;
  const double typical = amount(kLog2);
  std::array<double, 4> moments{};  // about `typical`, of the claims so far
  // No bulk leaves less than one claim above it.
  const double cells = std::min(std::log(count) * kPerUnit,
                                kHalvings * QuantileTable::kPerHalving - 1.0);
  for (int i = 0; i < cells; ++i) {
    const double low = quantiles_.edge(i), high = quantiles_.edge(i + 1);
    const double rest = std::exp(-(i + 1) / kPerUnit);
    const double mass = std::exp(-i / kPerUnit) - rest;
    // The mean is exact, and the midpoint rule gives the higher moments.
    moments[0] +=
        mass * (low - typical) + claim_->area(low, high) - rest * (high - low);
    constexpr int kPoints = 8;
    for (int k = 0; k < kPoints; ++k) {
      const double y =
          amount(-std::log(rest + mass * (k + 0.5) / kPoints)) - typical;
      moments[1] += mass / kPoints * y * y;
      moments[2] += mass / kPoints * y * y * y;
      moments[3] += mass / kPoints * square(y * y);
    }
    if ((i + 1) % kCellsPerBulk != 0) continue;
    const auto [m1, m2, m3, m4] =
        std::array{moments[0] / (1 - rest), moments[1] / (1 - rest),
                   moments[2] / (1 - rest), moments[3] / (1 - rest)};
    const double variance = std::max(m2 - m1 * m1, 0.0);
    const double third = m3 - m1 * (3 * variance + m1 * m1);
    const double fourth = m4 - m1 * (4 * third + m1 * (6 * variance + m1 * m1));
    const double deviation = std::sqrt(variance);
    const bool varies = deviation > 1e-5 * high;
    Bulk bulk{rest,
              high,
              typical + m1,
              varies ? deviation : 0,
              varies ? third / variance / deviation : 0,
              varies ? fourth / variance / variance - 3 : 0,
              0};
    bulk.fewest = varies ? fewest_terms(bulk) : 0;
    bulks_.push_back(bulk);
  }
}

double QuickClaims::far_amount(double rarity) const {
  const auto make = [this] {
    return std::make_unique<QuantileTable>(claim_, kFarHalvings);
  };
  return far_->get(make).amount(rarity);
}

// A sum is smooth if it has enough claims with a density, or a fine lattice.
double QuickClaims::fewest_terms(const Bulk& bulk) const {
  const double smooth = std::min(
      claim_->survival(0) - claim_->survival(bulk.most), 1 - bulk.rest);
  const double span = common_span(claim_->atoms(), bulk.most, kInf,
                                  kFewestTerms * kFineSpan * bulk.mean);
  const double paying = std::max(claim_->tail(0) - bulk.rest, 0.0);
  const double lattice = std::max(span / (kFineSpan * bulk.mean),
                                  kFewestTerms * (1 - bulk.rest) / paying);
  return std::max(
      square(bulk.skewness / kMostSkewness),
      std::min(kFewestTerms * (1 - bulk.rest) / std::max(smooth, 0.0),
               lattice));
}

double QuickClaims::Bulk::sum(double terms, double z) const {
  const double root = std::sqrt(terms);
  const double square_z = z * z;
  const double spread = z * root + skewness * (square_z - 1) / 6 +
                        z *
                            (kurtosis * (square_z - 3) / 24 -
                             square(skewness) * (2 * square_z - 5) / 36) /
                            root;
  return std::clamp(terms * mean + deviation * spread, 0.0, terms * most);
}

const QuickClaims::Bulk* QuickClaims::bulk(double count, double small,
                                           double others) const {
  auto end =
      std::partition_point(bulks_.begin(), bulks_.end(), [&](const Bulk& b) {
        return b.most <= small && count * b.rest >= others;
      });
  while (end != bulks_.begin()) {
    --end;
    if (count * (1 - end->rest) >= end->fewest) return &*end;
  }
  return nullptr;
}

}  // namespace nefrisk
