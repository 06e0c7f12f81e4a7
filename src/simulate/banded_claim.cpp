#include "simulate/banded_claim.h"

#include <numeric>

#include "random/variates.h"
#include "simulate/loss_sampler.h"

namespace nefrisk {
namespace {

using Bin = BinnedClaim::Bin;
using Uses = std::vector<BandedClaim::Use>;

// Counting a band takes as long as placing so many claims.
constexpr double kBandCost = 8;
// The variance that one band may add to a log weight.
constexpr double kBandNoise = 0.015;

// In a mixture, the unbounded bin of a light tail may lie among the others.
template <class Value>
std::vector<Value> bounded_first(const std::vector<Bin>& bins,
                                 const std::vector<Value>& values) {
  std::vector<Value> ordered;
  for (const bool bounded : {true, false}) {
    for (std::size_t i = 0; i < bins.size(); ++i) {
      if ((bins[i].high < kInf) == bounded) ordered.push_back(values[i]);
    }
  }
  return ordered;
}

// The mean number of claims in each bin, on one scheme.
std::vector<double> claims_by_bin(const std::vector<Bin>& bins, double log_zero,
                                  const BandedClaim::Use& use) {
  std::vector<double> claims;
  double log_norm = log_zero;
  for (const Bin& bin : bins) {
    claims.push_back(std::log(bin.mass) + use.boosts[claims.size()]);
    log_norm = log_add(log_norm, claims.back());
  }
  for (double& n : claims) n = use.claims / use.share * std::exp(n - log_norm);
  return claims;
}

// The end of the longest run of bounded bins that may be a band.
std::size_t band_end(const std::vector<Bin>& bins, std::size_t first,
                     const Uses& uses,
                     const std::vector<std::vector<double>>& claims,
                     double noise) {
  std::size_t end = first;
  while (end < bins.size() && bins[end].high < kInf) ++end;
  for (std::size_t r = 0; r < uses.size(); ++r) {
    double count = kTiny;
    double sum = 0;
    double squares = 0;
    for (std::size_t i = first; i < end; ++i) {
      const double rise = uses[r].boosts[i] - uses[r].boosts[first];
      count += claims[r][i];
      sum += claims[r][i] * rise;
      squares += claims[r][i] * square(rise);
      if (std::abs(rise) > 0.5 || squares - sum * (sum / count) > noise)
        end = i;
    }
  }
  return end;
}

// So many leaves balance the work of building them against that of the draws
// that they save.
Band::Finest finest_for(const Bin* first, const Bin* end, double count,
                        double segments) {
  double mass = 0;
  double roots = 0;
  for (const Bin* bin = first; bin != end; ++bin) {
    mass += bin->mass;
    roots += std::cbrt(bin->mass * square(bin->high - bin->low));
  }
  const double leaves =
      std::min(4 * std::sqrt(count * mass), 2048 / std::sqrt(segments));
  // Halving a bin takes its mass times its squared range to an eighth.
  return {8 / count, std::pow(roots / leaves, 3)};
}

ByScheme shared_boosts(const std::vector<Bin>& bins, std::size_t first,
                       std::size_t end, const Uses& uses) {
  ByScheme boosts{};
  for (std::size_t r = 0; r < uses.size(); ++r) {
    double mass = kTiny;
    double growth = 0;
    for (std::size_t i = first; i < end; ++i) {
      mass += bins[i].mass;
      growth +=
          bins[i].mass * std::expm1(uses[r].boosts[i] - uses[r].boosts[first]);
    }
    boosts[r] = uses[r].boosts[first] + std::log1p(growth / mass);
  }
  return boosts;
}

}  // namespace

BandedClaim::BandedClaim(const BinnedClaim& binned, Uses uses,
                         double segments) {
  const std::vector<Bin> bins = bounded_first(binned.bins(), binned.bins());
  for (Use& use : uses) use.boosts = bounded_first(binned.bins(), use.boosts);
  std::vector<std::vector<double>> claims;
  std::vector<double> from(bins.size() + 1);  // claims in a bin or above it
  double count = 0;
  for (const Use& use : uses) {
    claims.push_back(claims_by_bin(bins, binned.log_zero(), use));
    for (std::size_t i = 0; i < bins.size(); ++i)
      from[i] += use.share * claims.back()[i];
    count += use.claims;
  }
  std::partial_sum(from.rbegin(), from.rend(), from.rbegin());

  // Of the bands that there may be, as many are kept as make the least work.
  std::vector<std::size_t> edges{0};
  cost_ = from[0];
  for (;;) {
    const std::size_t end = band_end(bins, edges.back(), uses, claims,
                                     kBandNoise / std::sqrt(segments));
    if (end == edges.back()) break;
    const double cost =
        kBandCost * static_cast<double>(edges.size()) + from[end];
    if (cost < cost_) {
      cost_ = cost;
      bands_ = edges.size();
    }
    edges.push_back(end);
  }
  edges.resize(bands_ + 1);
  const Band::Finest finest =
      finest_for(bins.data(), bins.data() + edges.back(), count, segments);
  while (edges.back() < bins.size()) edges.push_back(edges.back() + 1);
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
    cells_.push_back({Band(&bins[edges[k]], bins.data() + edges[k + 1],
                           k < bands_ ? finest : Band::Finest{kInf, kInf}),
                      shared_boosts(bins, edges[k], edges[k + 1], uses)});
    const Band& band = cells_.back().band;
    if (k < bands_)
      variance_ += band.mass() * (band.variance() + square(band.mean()));
  }
  for (std::size_t r = 0; r < uses.size(); ++r)
    chances_.push_back(chances_on(r, binned.log_zero()));
  // Now and then a sample draws all its claims.
  cost_ = 2 * cost_ + from[0] / 4096;
}

BandedClaim::Chances BandedClaim::chances_on(std::size_t scheme,
                                             double log_zero) const {
  const auto log_mass = [&](std::size_t k) {
    return std::log(cells_[k].band.mass()) + cells_[k].boosts[scheme];
  };
  Chances chances;
  double log_above = -kInf;
  for (std::size_t k = bands_; k < cells_.size(); ++k)
    log_above = log_add(log_above, log_mass(k));
  if (log_above > -kInf) {
    std::vector<double> weights;
    for (std::size_t k = bands_; k < cells_.size(); ++k)
      weights.push_back(std::exp(log_mass(k) - log_above));
    chances.rest.emplace(weights);
  }
  const auto pass = [&log_above](double log_below) {
    const double chance =
        log_above > -kInf ? 1 / (1 + std::exp(log_below - log_above)) : 0;
    log_above = log_add(log_above, log_below);
    return chance;
  };
  chances.onward.resize(bands_);
  for (std::size_t k = bands_; k > 0; --k)
    chances.onward[k - 1] = pass(log_mass(k - 1));
  chances.pays = pass(log_zero);
  return chances;
}

void BandedClaim::draw(std::size_t scheme, double n, double scale,
                       BandedSum& total, ByScheme& boosts, Stream& stream,
                       Workers& workers) const {
  const auto place = [&](const Cell& cell, double claims) {
    for (std::size_t r = 0; r < kMostSchemes; ++r)
      boosts[r] += claims * cell.boosts[r];
    if (cell.band.high() < kInf) {
      total.add(cell.band, claims, scale);
    } else {
      total.add(scale * cell.band.draw(stream));
    }
  };
  const Chances& chances = chances_[scheme];
  double left = draw_binomial(n, chances.pays, stream);
  for (std::size_t k = 0; k < bands_ && left > 0; ++k) {
    const double past = draw_binomial(left, chances.onward[k], stream);
    place(cells_[k], left - past);
    left = past;
  }
  if (const auto& rest = chances.rest)
    repeat(left, workers,
           [&] { place(cells_[bands_ + rest->draw(stream)], 1); });
}

}  // namespace nefrisk
