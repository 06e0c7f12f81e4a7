#include "model/transforms.h"

#include <utility>

#include "numeric/error.h"

namespace nefrisk {
namespace {

// With a step of 1.1 widths, the trapezoid rule is within 2e-7 of a normal
// integral. The step shrinks by this share with each fineness.
constexpr double kFirstStep = 1.1;
constexpr double kShrink = 0.8;
// A total is taken to have a coefficient of variation of at least 0.001.
constexpr double kMostPrecision = 1e6;
// A total whose mean is so many deviations has no weight near 0.
constexpr double kManyClaims = 5;
// Below these, an exposure has no claims and a transform is 0.
constexpr double kLogLeastFactor = -30;
constexpr double kLogDead = -40;
// The work of one exponential, beside that of a value of a claim's transform.
constexpr double kExpWork = 0.2;

}  // namespace

double bulk_of(const Tree& tree, const Payment& each) {
  const auto [mean, variance, skew] = tree->sketch(each, true)->cumulants();
  const double deviation = std::sqrt(variance);
  return mean > kManyClaims * deviation ? deviation : 0;
}

std::vector<std::size_t> live_frequencies(const Spectrum& logs) {
  constexpr double kLogRounding = -33;
  std::vector<std::size_t> live;
  for (std::size_t m = 0; m < logs.size(); ++m) {
    if (m == 0 || !(logs[m].real() < kLogRounding)) live.push_back(m);
  }
  return live;
}

// The step is about the width of the integrand: that of the factor, or the
// spread of the total given the factor, if that is less.
FactorRule::FactorRule(const Factor& factor, const Tree& tree,
                       const Payments& each, double kink, Transforms& request)
    : request_(&request) {
  const int fineness = request.fineness;
  double precision = 1 / square(factor.width());
  for (const Payment& payment : each) {
    const auto [mean, variance, skew] =
        tree->sketch(payment, true)->cumulants();
    if (mean > 0) {
      precision += std::min(1 / (variance / mean / mean + square(request.blur)),
                            kMostPrecision);
    }
  }
  double step = kFirstStep * std::pow(kShrink, fineness) / std::sqrt(precision);
  // A factor that moves a kink should move it by less than can be seen.
  if (kink > 0) {
    const double seen = std::max(
        request.step / 2, bulk_of(tree, each[0]) * std::pow(kShrink, fineness));
    const double unseen =
        std::max(seen / kink, request.blur * std::pow(kShrink, fineness));
    step = std::clamp(unseen,
                      std::min(step, std::ldexp(factor.width(), -3 - fineness)),
                      step);
  }
  const double least = factor.log_density(0) + std::log(request.neglected);
  double sum = 0;
  for (const double way : {step, -step}) {
    // The rules of two finenesses share no point, so their errors differ.
    double v = 0.37 * fineness * step + std::min(way, 0.0);
    for (; factor.log_density(v) > least && v > kLogLeastFactor; v += way) {
      factors_.push_back(std::exp(v));
      sum += weights_.emplace_back(step * std::exp(factor.log_density(v)));
    }
    if (v <= kLogLeastFactor)
      sum += std::exp(factor.log_between(-kInf, v + step / 2));
  }
  if (factors_.empty())
    throw nefrisk_too_large("These amounts are past the range of a shock.");
  for (double& weight : weights_) weight /= sum;
}

void FactorRule::add(std::size_t i, std::size_t which, Spectrum given) {
  request_->workers->checkpoint();
  growths_.resize(std::max(growths_.size(), which + 1));
  Spectrum& sum = growths_[which];
  sum.resize(given.size());
  // Most of a large total's transform has died away.
  std::vector<std::uint32_t> live(sum.size());
  std::size_t count = 0;
  for (std::size_t m = 0; m < sum.size(); ++m) {
    if (given[m].real() < kLogDead) {
      sum[m] -= weights_[i];
    } else {
      given[count] = given[m];
      live[count++] = static_cast<std::uint32_t>(m);
    }
  }
  given.resize(count);
  complex_expm1(given, weights_[i]);
  for (std::size_t k = 0; k < count; ++k) sum[live[k]] += given[k];
  request_->work += kExpWork * static_cast<double>(count);
}

std::vector<Spectrum> FactorRule::logs() {
  for (Spectrum& growth : growths_) growth = log_transform(std::move(growth));
  return std::move(growths_);
}

}  // namespace nefrisk
