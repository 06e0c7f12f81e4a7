#include "exact/shock/averaged.h"

#include <map>
#include <numeric>
#include <utility>

#include "exact/limits.h"
#include "numeric/solve.h"

namespace nefrisk {

Averaged::Averaged(Factor factor, std::vector<double> part_means,
                   Workers& workers)
    : factor_(std::move(factor)),
      workers_(&workers),
      part_means_(std::move(part_means)),
      mean_(std::accumulate(part_means_.begin(), part_means_.end(), 0.0)) {}

std::vector<LogValue> Averaged::means(const Factor& factor,
                                      const std::vector<MeanWanted>& wanted,
                                      const Conditional& conditional) const {
  std::vector<LogValue> values;
  for (const MeanFound& found :
       factor_means(factor, wanted, conditional, smooth_, *workers_))
    values.push_back(found.value);
  return values;
}

std::vector<LogValue> Averaged::part_means(
    const Factor& factor, double shift, double log_most,
    const std::function<std::vector<LogValue>(double u)>& given) const {
  std::map<double, std::vector<LogValue>> kept;
  std::vector<LogValue> found;
  for (const double mean : part_means_) {
    const std::size_t part = found.size();
    const Conditional own = [&](const std::vector<Asked>& asked) {
      std::vector<LogValue> values;
      for (const Asked& one : asked) {
        std::vector<LogValue>& all = kept[one.u];
        if (all.empty()) all = given(one.u);
        values.push_back(all[part]);
      }
      return values;
    };
    // Each point costs a whole allocation, so atoms are not chased far.
    const MeanWanted wanted{shift, -kInf, std::log(mean) + log_most, 200};
    found.push_back(mean > 0 && mean < kInf ? means(factor, {wanted}, own)[0]
                                            : LogValue{std::log(mean)});
  }
  return found;
}

std::vector<LogValue> Averaged::tails(const std::vector<double>& x,
                                      bool lower) {
  const auto limit = [&](double at) -> std::optional<double> {
    if (std::isnan(at)) return at;
    if (at < 0) return lower ? -kInf : 0;
    if (at == kInf || mean_ == 0) return lower ? 0 : -kInf;
    return std::nullopt;
  };
  return answer<LogValue>(x, limit, [&](const std::vector<double>& rest) {
    // The smaller tail is found, and is guessed to be that beyond the mean.
    std::vector<LogValue> found(rest.size());
    std::vector<bool> done(rest.size());
    for (const int pass : {0, 1, 2}) {
      const bool direct = pass == 1;
      std::vector<std::size_t> places;
      std::vector<double> amounts;
      for (std::size_t i = 0; i < rest.size(); ++i) {
        if (done[i] || (pass == 0 && rest[i] < mean_)) continue;
        places.push_back(i);
        amounts.push_back(rest[i]);
      }
      if (places.empty()) continue;
      const std::vector<LogValue> tails = mean_tails(amounts, direct);
      for (std::size_t k = 0; k < places.size(); ++k) {
        const LogValue tail{std::min(tails[k].log, 0.0), tails[k].error};
        found[places[k]] = direct == lower ? tail : complement(tail);
        done[places[k]] = !(tail.log > -0.1);
      }
    }
    return found;
  });
}

std::vector<LogValue> Averaged::densities(const std::vector<double>& x) {
  const auto limit = [&](double at) -> std::optional<double> {
    if (std::isnan(at)) return at;
    if (at < 0 || at == kInf || mean_ == 0) return -kInf;
    return std::nullopt;
  };
  return answer<LogValue>(
      x, limit, [&](const auto& rest) { return mean_densities(rest); });
}

std::vector<LogValue> Averaged::layers(const std::vector<Layer>& layers) {
  const auto limit = [&](Layer layer) -> std::optional<double> {
    if (std::isnan(layer.retention + layer.limit))
      return layer.retention + layer.limit;
    if (layer.retention == kInf || layer.limit == 0 || mean_ == 0) return -kInf;
    if (layer.limit == kInf && (layer.retention == 0 || mean_ == kInf))
      return std::log(mean_);
    return std::nullopt;
  };
  return answer<LogValue>(layers, limit,
                          [&](const auto& rest) { return mean_layers(rest); });
}

Approximation Averaged::quantile(Level level, double guess) {
  const bool lower = level.log_lower < level.log_upper;
  const double goal = lower ? level.log_lower : level.log_upper;
  LogValue last;
  // The tails fall exponentially or faster; this straightens them.
  const auto excess = [&](double log_x) {
    last = mean_tails({std::exp(log_x)}, lower)[0];
    return std::asinh(lower ? last.log - goal : goal - last.log);
  };
  const double width = factor_.width();
  const double root =
      find_root(excess, std::log(guess), width, -680, 680, 1e-9);
  if (!(std::abs(root) < 680))
    return {root < 0 ? 0 : kNaN, root < 0 ? 0 : kInf};
  const double step = width / 20;
  const double slope = (excess(root + step) - excess(root - step)) / (2 * step);
  return {std::exp(root), 1e-9 + last.error / std::abs(slope)};
}

std::vector<Approximation> Averaged::quantiles(
    const std::vector<Level>& levels) {
  const LogValue zero = tails({0}, true)[0];
  const auto limit = [&](Level level) -> std::optional<double> {
    if (std::isnan(level.log_lower)) return level.log_lower;
    if (level.log_lower <= zero.log * (1 - 1e-12 - zero.error)) return 0;
    if (level.log_upper == -kInf) return kInf;
    return std::nullopt;
  };
  return answer<Approximation>(
      levels, limit, [&](const std::vector<Level>& rest) {
        std::vector<Approximation> found = guesses(rest);
        for (std::size_t i = 0; i < rest.size(); ++i) {
          const double guess = found[i].value;
          found[i] = quantile(rest[i], guess > 0 && guess < kInf
                                           ? guess
                                           : std::min(mean_, 1e100));
        }
        return found;
      });
}

std::vector<Approximation> Averaged::contributions(Level level) {
  const Approximation at = quantiles({level})[0];
  if (std::isnan(at.value)) return {part_means_.size(), at};
  std::vector<LogValue> beyond;
  for (const double mean : part_means_) beyond.push_back({std::log(mean)});
  if (at.value > 0) beyond = means_beyond(at.value);
  std::vector<Approximation> shares;
  shares.reserve(beyond.size());
  for (const LogValue& part : beyond)
    shares.push_back({std::exp(part.log - level.log_upper), part.error});
  return shares;
}

}  // namespace nefrisk
