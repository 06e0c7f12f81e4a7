#include "exact/shock/frequency.h"

#include <algorithm>
#include <iterator>
#include <utility>

namespace nefrisk {
namespace {

// A bound of the mean of G where it is large.
constexpr double kLogMostFactor = 10;

}  // namespace

FrequencyAverage::FrequencyAverage(const Factor& factor,
                                   std::vector<double> part_means, Given given,
                                   AtZero at_zero, Workers& workers)
    : Averaged(factor, std::move(part_means), workers),
      make_(std::move(given)),
      at_zero_(std::move(at_zero)) {}

void FrequencyAverage::tolerate(double error) {
  tolerated_ = error;
  for (const auto& [u, answers] : given_) answers->tolerate(error);
}

Answers& FrequencyAverage::given(double u) {
  auto entry = given_.find(u);
  if (entry == given_.end()) entry = given_.try_emplace(u).first;
  std::unique_ptr<Answers>& answers = entry->second;
  if (!answers) {
    workers_->checkpoint();
    answers = make_(std::exp(u));
    answers->tolerate(tolerated_);
  }
  return *answers;
}

template <class Input, class Ask>
Conditional FrequencyAverage::by_factor(const std::vector<Input>& inputs,
                                        Ask ask) {
  return [this, &inputs, ask](const std::vector<Asked>& asked) {
    std::map<double, std::vector<std::size_t>> places;
    for (std::size_t k = 0; k < asked.size(); ++k)
      places[asked[k].u].push_back(k);
    std::vector<LogValue> values(asked.size());
    if (given_.size() > 500) given_.clear();
    // Each task then has an entry of its own.
    for (const auto& [u, own] : places) given_.try_emplace(u);
    workers_->run(places.size(), [&](std::size_t task) {
      const auto& [u, own] = *std::next(places.begin(), task);
      std::vector<Input> some;
      some.reserve(own.size());
      for (const std::size_t k : own) some.push_back(inputs[asked[k].mean]);
      const std::vector<LogValue> found = ask(given(u), some);
      for (std::size_t i = 0; i < own.size(); ++i) values[own[i]] = found[i];
    });
    return values;
  };
}

std::vector<MeanFound> FrequencyAverage::tail_means(
    const std::vector<double>& x, bool lower) {
  MeanWanted wanted{0, lower ? 0 : -kInf, lower ? -kInf : 0};
  if (!lower) wanted.tolerated = tolerated_;
  return factor_means(
      factor_, std::vector<MeanWanted>(x.size(), wanted),
      by_factor(x,
                [lower](Answers& answers, const std::vector<double>& some) {
                  return answers.tails(some, lower);
                }),
      smooth_, *workers_);
}

std::vector<LogValue> FrequencyAverage::mean_tails(const std::vector<double>& x,
                                                   bool lower) {
  const auto averaged = [this](double at) { return at > 0 || !at_zero_; };
  std::vector<double> rest;
  std::copy_if(x.begin(), x.end(), std::back_inserter(rest), averaged);
  const std::vector<MeanFound> found = tail_means(rest, lower);
  auto next = found.begin();
  std::vector<LogValue> values;
  values.reserve(x.size());
  for (const double at : x)
    values.push_back(averaged(at) ? (next++)->value : at_zero_(lower));
  return values;
}

// A density is not monotone in G, but it lies where the tail is changing.
std::vector<LogValue> FrequencyAverage::mean_densities(
    const std::vector<double>& x) {
  std::vector<LogValue> values;
  for (const double at : x) {
    MeanFound tail = tail_means({at}, false)[0];
    if (tail.value.log > -kLog2) tail = tail_means({at}, true)[0];
    LogValue sum;
    double log_error = -kInf;
    for (const auto [u, log_weight] : tail.rule) {
      const LogValue density = given(u).densities({at})[0];
      if (std::isnan(density.log)) continue;
      sum.log = log_add(sum.log, density.log + log_weight);
      log_error = log_add(log_error,
                          density.log + log_weight + std::log(density.error));
    }
    sum.error = 4 * tail.value.error +
                (std::isfinite(sum.log) ? std::exp(log_error - sum.log) : 0);
    values.push_back(sum);
  }
  return values;
}

std::vector<LogValue> FrequencyAverage::mean_layers(
    const std::vector<Layer>& layers) {
  std::vector<MeanWanted> wanted;
  wanted.reserve(layers.size());
  for (const auto [retention, limit] : layers) {
    const double log_most = std::log(mean_ + retention) + kLogMostFactor;
    wanted.push_back({0, -kInf, std::min(std::log(limit), log_most)});
  }
  return means(factor_, wanted,
               by_factor(layers, [](Answers& answers, const auto& some) {
                 return answers.layers(some);
               }));
}

std::vector<LogValue> FrequencyAverage::means_beyond(double x) {
  return part_means(factor_, 0, kLogMostFactor,
                    [&](double u) { return given(u).means_beyond(x); });
}

}  // namespace nefrisk
