#include "claim/binned_claim.h"

namespace nefrisk {
namespace {

// Amounts that close in on the two ends of a law's support.
std::vector<double> near_ends(const ClaimLaw& claim) {
  std::vector<double> edges;
  const bool bounded = claim.support().most() < kInf;
  for (double log_p = -3; log_p > -700;
       log_p = std::min(log_p - 2, 1.2 * log_p)) {
    edges.push_back(claim.quantile(log_p, true));
    if (bounded) edges.push_back(claim.quantile(log_p, false));
  }
  std::sort(edges.begin(), edges.end());
  return edges;
}

// The claims in (low, high], given the tail at each end.
BinnedClaim::Bin cut(const ClaimLaw& claim, double weight, double low,
                     double high, double at_low, double at_high) {
  const double mass = at_low - at_high;
  if (!(mass > 0)) return {low, 0, &claim, at_high, 0, low, high};
  const double mean =
      low + (claim.area(low, high) - at_high * (high - low)) / mass;
  return {std::clamp(mean, low, high),
          weight * mass,
          &claim,
          at_high,
          mass,
          low,
          high};
}

}  // namespace

std::array<BinnedClaim::Bin, 2> BinnedClaim::Bin::halves() const {
  const double middle = low + (high - low) / 2;
  const double at_middle =
      std::clamp(law->tail(middle), beyond, beyond + width);
  return {cut(*law, mass / width, low, middle, beyond + width, at_middle),
          cut(*law, mass / width, middle, high, at_middle, beyond)};
}

BinnedClaim::BinnedClaim(const ClaimLaw& claim, double cap, bool fine_ends)
    : log_zero_(claim.log_zero()) {
  const std::vector<Component> components = claim.components();
  for (const Component& part : components)
    add_bins(*part.law, std::exp(part.log_weight), cap, fine_ends);
  if (components.size() == 1) return;
  std::stable_sort(bins_.begin(), bins_.end(),
                   [](const Bin& a, const Bin& b) { return a.mean < b.mean; });
}

void BinnedClaim::add_bins(const ClaimLaw& claim, double weight, double cap,
                           bool fine_ends) {
  const double positive = claim.tail(0);
  if (positive == 0) return;
  const double top = std::min(cap, claim.upper_quantile(1e-290));
  const double median = claim.upper_quantile(positive / 2);
  const double first = std::max(std::min(top, median) / 64, top * 1e-30);
  const double ratio = std::max(1.2, std::pow(top / first, 0.01));
  const std::vector<double> edges =
      fine_ends ? near_ends(claim) : std::vector<double>();
  double low = 0;
  double at_low = positive;
  while (low < top && at_low > 0) {
    const double step = std::min(std::max(first, low * (ratio - 1)), top / 64);
    double high = std::min(top, low + std::max(step, kTiny));
    const auto edge = std::upper_bound(edges.begin(), edges.end(), low);
    if (edge != edges.end()) high = std::min(high, *edge);
    const double at_high = std::min(at_low, claim.tail(high));
    if (at_low > at_high)
      bins_.push_back(cut(claim, weight, low, high, at_low, at_high));
    low = high;
    at_low = at_high;
  }
  if (at_low > 0)
    bins_.push_back({top, weight * at_low, &claim, 0, at_low, top, kInf});
}

BinnedClaim BinnedClaim::capped(double cap) const {
  BinnedClaim lower = *this;
  for (Bin& bin : lower.bins_) bin.mean = std::min(bin.mean, cap);
  return lower;
}

double BinnedClaim::log_positive(double t) const {
  if (bins_.empty()) return -kInf;
  // The difference comes first, so that it is exactly 0 for the leading bin.
  const double lead = (t > 0 ? bins_.back() : bins_.front()).mean;
  double sum = 0;
  for (const Bin& bin : bins_)
    sum += bin.mass * std::exp(t * (bin.mean - lead));
  return t * lead + std::log(sum);
}

double BinnedClaim::cumulant(double t) const {
  double growth = 0;
  for (const Bin& bin : bins_) growth += bin.mass * std::expm1(t * bin.mean);
  if (growth > -0.5 && growth < kInf) return std::log1p(growth);
  return log_add(log_zero_, log_positive(t));
}

BinnedClaim::Moments BinnedClaim::tilted_moments(double t) const {
  const double total = cumulant(t);
  double first = 0;
  double second = 0;
  for (const Bin& bin : bins_) {
    const double share = std::exp(std::log(bin.mass) + t * bin.mean - total);
    first += share * bin.mean;
    second += share * square(bin.mean);
  }
  return {first, std::max(0.0, second - square(first))};
}

}  // namespace nefrisk
