#include "simulate/leading_points.h"

#include "numeric/log_space.h"

namespace nefrisk {
namespace {

// a, b and c. Powers of two give each way a whole net of the points.
constexpr double kPlain = 0.25, kTogether = 0.5, kAlone = 0.25;
// M, which is about the rarity of a 1 in 200.
constexpr double kAloneMean = 6;

}  // namespace

LeadingPoints::LeadingPoints(std::size_t dimensions) : dimensions_(dimensions) {
  for (std::size_t d = 0; d < dimensions; ++d)
    leads_.push_back({d, 1, 1 / static_cast<double>(dimensions)});
}

LeadingPoints::LeadingPoints(const std::vector<double>& means)
    : dimensions_(means.size()) {
  double sum = 0;
  for (std::size_t d = 0; d < means.size(); ++d) {
    if (!(means[d] > 1)) continue;
    leads_.push_back({d, means[d], means[d] - 1});
    sum += means[d] - 1;
    log_product_ += std::log(means[d]);
  }
  for (Lead& lead : leads_) lead.chance /= sum;
  if (leads_.empty()) *this = LeadingPoints(dimensions_);
}

double LeadingPoints::Run::next() {
  std::vector<double>& point = sobol_.next();
  const double way = point[0];
  chances_ = &point[1];
  double pick = (way - kPlain - kTogether) / kAlone;
  double log_together = -points_->log_product_;
  double alone = 0;
  for (const auto& [dimension, mean, chance] : points_->leads_) {
    double rarity = -std::log(chances_[dimension]);
    const bool together = way >= kPlain && way < kPlain + kTogether;
    if (together || (pick >= 0 && pick < chance)) {
      rarity *= together ? mean : kAloneMean;
      chances_[dimension] = std::max(std::exp(-rarity), kEpsilon);
    }
    pick -= chance;
    log_together += rarity - rarity / mean;
    alone += chance * std::exp(rarity - rarity / kAloneMean) / kAloneMean;
  }
  return 1 / (kPlain + kTogether * std::exp(log_together) + kAlone * alone);
}

}  // namespace nefrisk
