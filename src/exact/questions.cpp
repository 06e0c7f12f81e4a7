#include "exact/questions.h"

#include <utility>

#include "exact/limits.h"

namespace nefrisk {
namespace {

// An amount that misses an atom only by rounding is on it.
double fuzz(Loss::End end) { return end.log_mass > -kInf ? 1e-13 * end.at : 0; }

}  // namespace

Questions::Questions(Loss loss, std::vector<std::size_t> parts,
                     const MakeEngine& make)
    : loss_(std::move(loss)),
      parts_(std::move(parts)),
      least_(loss_.end(false)),
      most_(loss_.end(true)),
      engine_(make(loss_)) {}

std::vector<LogValue> Questions::tails(const std::vector<double>& x,
                                       bool lower) {
  const double log_zero = loss_.log_zero();
  const auto limit = [&](double at) -> std::optional<double> {
    if (std::isnan(at)) return at;
    if (at < least_.at - fuzz(least_)) return lower ? -kInf : 0;
    if (at >= most_.at - fuzz(most_) || log_zero == 0) return lower ? 0 : -kInf;
    if (at <= least_.at + fuzz(least_))
      return lower ? least_.log_mass : log1m_exp(least_.log_mass);
    // So close below the last atom, nothing else counts.
    if (most_.log_mass > -kInf && at >= most_.at * (1 - 1e-9))
      return lower ? log1m_exp(most_.log_mass) : most_.log_mass;
    return std::nullopt;
  };
  return answer<LogValue>(
      x, limit, [&](const auto& rest) { return engine_->tails(rest, lower); });
}

std::vector<LogValue> Questions::densities(const std::vector<double>& x) {
  double top = 0;
  for (const double at : x) top = at < kInf ? std::max(top, at) : top;
  const bool discrete = loss_.discrete();
  const Intervals support =
      loss_.closed() || discrete ? Intervals(0, kInf) : loss_.support(top);
  const auto limit = [&](double at) -> std::optional<double> {
    if (std::isnan(at)) return at;
    if (at < 0 || at == kInf || loss_.log_zero() == 0) return -kInf;
    if (discrete || (at > 0 && !support.contains(at))) return -kInf;
    if (at == 0) return loss_.log_density_at_zero();
    if (at <= least_.at || at >= most_.at) return -kInf;
    return std::nullopt;
  };
  return answer<LogValue>(
      x, limit, [&](const auto& rest) { return engine_->densities(rest); });
}

std::vector<LogValue> Questions::layers(const std::vector<Layer>& layers) {
  const double mean = loss_.mean();
  const auto limit = [&](Layer layer) -> std::optional<double> {
    if (std::isnan(layer.retention)) return layer.retention;
    if (std::isnan(layer.limit)) return layer.limit;
    if (layer.retention >= most_.at - fuzz(most_) || layer.limit == 0 ||
        mean == 0)
      return -kInf;
    if (layer.retention + layer.limit <= least_.at)
      return std::log(layer.limit);
    // So thin a layer at zero pays in full whenever there is a loss.
    if (layer.retention + layer.limit < 1e-280 && !loss_.closed()) {
      return std::log(layer.limit) + log1m_exp(loss_.log_zero());
    }
    if (layer.retention + layer.limit >= most_.at &&
        (layer.retention <= std::max(1e-17 * mean, least_.at) ||
         mean == kInf)) {
      return std::log(mean - layer.retention);
    }
    return std::nullopt;
  };
  return answer<LogValue>(layers, limit, [&](std::vector<Layer> rest) {
    // No engine can be read beyond the ends. A retention that the loss always
    // exceeds comes off a layer from zero instead.
    std::vector<double> sure(rest.size());
    for (std::size_t i = 0; i < rest.size(); ++i) {
      auto& [retention, width] = rest[i];
      if (retention + width >= most_.at) width = kInf;
      if (retention > least_.at) continue;
      width += retention;
      std::swap(sure[i], retention);
    }
    std::vector<LogValue> costs = engine_->layers(rest);
    for (std::size_t i = 0; i < rest.size(); ++i)
      costs[i] = subtract(costs[i], {std::log(sure[i])});
    return costs;
  });
}

std::vector<Approximation> Questions::quantiles(
    const std::vector<Level>& levels) {
  // An atom's own probability, however it was rounded, is on that side of it.
  const auto slack = [](Level level, Loss::End end) {
    if (end.log_mass == -kInf) return 0.0;
    const double own = end.at > 0 ? 1e-11 : 4 * kEpsilon * -end.log_mass;
    return std::min(
        1e-9, own + level.rounding * std::exp(std::min(-end.log_mass, 700.0)));
  };
  const auto limit = [&](Level level) -> std::optional<double> {
    if (std::isnan(level.log_lower)) return level.log_lower;
    if (least_.log_mass == 0) return least_.at;
    if (level.log_upper == -kInf) return most_.at;
    if (level.log_lower <= least_.log_mass + slack(level, least_))
      return least_.at;
    if (level.log_upper < most_.log_mass - slack(level, most_)) return most_.at;
    return std::nullopt;
  };
  return answer<Approximation>(levels, limit, [&](const auto& rest) {
    return engine_->quantiles(rest);
  });
}

std::vector<Approximation> Questions::contributions(Level level) {
  const Approximation quantile = quantiles({level})[0];
  if (quantile.value > least_.at && quantile.value < most_.at) {
    return by_part(engine_->contributions(level.log_upper, quantile.value));
  }
  // Inside the lowest atom, the worst outcomes hold every loss above it.
  std::vector<Approximation> shares;
  for (std::size_t j = 0; j < loss_.size(); ++j) {
    const auto [low, high] = loss_.range(j);
    const double excess = loss_.segments()[j].mean() - low;
    const double share =
        quantile.value == most_.at
            ? high
            : low + (excess > 0 ? excess * std::exp(-level.log_upper) : 0);
    shares.push_back(std::isnan(quantile.value) ? quantile
                                                : Approximation{share});
  }
  return by_part(shares);
}

std::vector<LogValue> Questions::means_beyond(double x) {
  const LogValue tail = tails({x}, false)[0];
  std::vector<Approximation> shares;
  for (const Segment& s : loss_.segments()) shares.push_back({s.mean()});
  if (!(tail.error < 0.5)) {
    shares.assign(shares.size(), {kNaN, kInf});
  } else if (tail.log < -1e-10 + log1m_exp(loss_.log_zero()) &&
             tail.log > -600) {
    shares = engine_->contributions(tail.log, x);
  } else if (tail.log > -600) {
    for (Approximation& share : shares) share.value /= std::exp(tail.log);
  }
  std::vector<LogValue> means;
  for (const Approximation& share : by_part(shares))
    means.push_back(
        {std::log(std::max(share.value, 0.0)) + tail.log, share.error});
  return means;
}

std::vector<Approximation> Questions::by_part(
    const std::vector<Approximation>& shares) const {
  std::vector<Approximation> sums(parts_.back() + 1);
  for (std::size_t j = 0; j < shares.size(); ++j) {
    sums[parts_[j]].value += shares[j].value;
    sums[parts_[j]].error = std::max(sums[parts_[j]].error, shares[j].error);
  }
  return sums;
}

}  // namespace nefrisk
