#include "exact/shock/severity.h"

#include <utility>

#include "exact/limits.h"

namespace nefrisk {

SeverityAverage::SeverityAverage(const Factor& factor, const Tree& total,
                                 std::unique_ptr<Answers> inner,
                                 Workers& workers)
    : Averaged(factor, ShockedSegments(total).part_means(), workers),
      inner_(std::move(inner)) {
  const bool flat = total->traits().flat;
  smooth_ = flat && ShockedSegments(total).loss().closed();
  if (smooth_ || !flat) sure_ = 0;
  inner_->tolerate(tolerated_);
}

template <class Solve>
Conditional SeverityAverage::keeping(Kept& kept, Solve solve) {
  return [&kept, solve](const std::vector<Asked>& asked) {
    std::vector<double> lacking;
    std::vector<double> amounts;
    for (const Asked& one : asked) {
      if (!kept.try_emplace(one.u).second) continue;
      lacking.push_back(one.u);
      amounts.push_back(std::exp(-one.u));
    }
    std::vector<LogValue> values = solve(amounts);
    for (std::size_t k = 0; k < lacking.size(); ++k)
      kept[lacking[k]] = values[k];
    values.clear();
    for (const Asked& one : asked) values.push_back(kept[one.u]);
    return values;
  };
}

// Far below a narrow total, the upper tail is 1, and the engine would only work
// hard on the lower one.
Conditional SeverityAverage::inner_tails(bool lower) {
  if (!lower && std::isnan(sure_)) {
    constexpr double kLogUnsure = -25;
    const Approximation least =
        inner_->quantiles({{kLogUnsure, log1m_exp(kLogUnsure), 0}})[0];
    sure_ = least.error < 1e-5 ? least.value * (1 - 1e-5) : 0;
  }
  return keeping(tails_[lower ? 1 : 0], [this, lower](const auto& amounts) {
    const auto limit = [&](double at) {
      return !lower && at < sure_ ? std::optional(0.0) : std::nullopt;
    };
    return answer<LogValue>(amounts, limit, [&](const auto& rest) {
      return inner_->tails(rest, lower);
    });
  });
}

std::vector<LogValue> SeverityAverage::mean_tails(const std::vector<double>& x,
                                                  bool lower) {
  const double at_zero = inner_->tails({0}, lower)[0].log;
  const auto limit = [&](double at) {
    return at == 0 ? std::optional(at_zero) : std::nullopt;
  };
  return answer<LogValue>(x, limit, [&](const std::vector<double>& rest) {
    std::vector<MeanWanted> wanted;
    wanted.reserve(rest.size());
    for (const double at : rest)
      wanted.push_back({std::log(at), lower ? 0 : -kInf, at_zero});
    // Remote tails of S hardly count, and are what a grid finds hardest.
    while (true) {
      std::vector<LogValue> found = means(factor_, wanted, inner_tails(lower));
      double least = 1;
      for (const LogValue& tail : found)
        least = std::min(least, std::exp(tail.log));
      if (lower || smooth_ || !(tolerated_ > 1e-7 * least)) return found;
      tolerated_ = least > 1e-14 ? 1e-8 * least : 0;
      inner_->tolerate(tolerated_);
      tails_[0].clear();
    }
  });
}

// With g the density of v = log B, x f(x) is the mean of P(S > x / B) times
// -g'(v) / g(v), which is shape (1 - exp(-v) rate / shape). The second term is
// a mean over B with one more in its shape. Either tail will do.
std::vector<LogValue> SeverityAverage::mean_densities(
    const std::vector<double>& x) {
  const double shape = factor_.shape();
  std::vector<LogValue> found;
  for (const double at : x) {
    if (at == 0) {
      found.push_back(inner_->densities({0})[0]);
      found.back().log += std::log(shape / (shape - 1));
      continue;
    }
    const bool lower = mean_tails({at}, false)[0].log > -kLog2;
    const MeanWanted wanted{std::log(at), lower ? 0 : -kInf,
                            inner_->tails({0}, lower)[0].log};
    const Conditional tail = inner_tails(lower);
    const LogValue own = means(factor_, {wanted}, tail)[0];
    const LogValue less = means(factor_.over_size(), {wanted}, tail)[0];
    // Both rest on the same values and panels, so most of their error cancels.
    LogValue value = lower ? subtract(less, own) : subtract(own, less);
    value.error *= factor_.width() / 4;
    found.push_back({value.log + std::log(shape / at), value.error});
  }
  return found;
}

LogValue SeverityAverage::bounded_layer(Layer layer) {
  const Conditional cost = [&](const std::vector<Asked>& asked) {
    std::vector<Layer> scaled;
    scaled.reserve(asked.size());
    for (const Asked& one : asked) {
      const double per = std::exp(-one.u);
      scaled.push_back({layer.retention * per, layer.limit * per});
    }
    std::vector<LogValue> costs = inner_->layers(scaled);
    for (std::size_t k = 0; k < costs.size(); ++k) costs[k].log += asked[k].u;
    return costs;
  };
  return means(factor_, {{0, -kInf, std::log(layer.limit)}}, cost)[0];
}

std::vector<LogValue> SeverityAverage::mean_layers(
    const std::vector<Layer>& layers) {
  std::vector<MeanWanted> wanted;
  for (const Layer& layer : layers) {
    if (layer.limit == kInf)
      wanted.push_back({std::log(layer.retention), -kInf, std::log(mean_)});
  }
  const std::vector<LogValue> premiums =
      means(factor_.size_biased(), wanted,
            keeping(premiums_, [&](const auto& amounts) {
              std::vector<Layer> above;
              above.reserve(amounts.size());
              for (const double amount : amounts)
                above.push_back({amount, kInf});
              return inner_->layers(above);
            }));
  auto premium = premiums.begin();
  std::vector<LogValue> found;
  found.reserve(layers.size());
  for (const Layer& layer : layers)
    found.push_back(layer.limit == kInf ? *premium++ : bounded_layer(layer));
  return found;
}

std::vector<LogValue> SeverityAverage::means_beyond(double x) {
  return part_means(factor_.size_biased(), std::log(x), 0, [&](double u) {
    return inner_->means_beyond(std::exp(-u));
  });
}

}  // namespace nefrisk
