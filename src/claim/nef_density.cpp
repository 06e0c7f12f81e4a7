#include "claim/nef_density.h"

#include "claim/stable.h"
#include "numeric/stirling.h"

namespace nefrisk {
namespace {

// Beyond these, h is a power of the shape to twelve digits.
constexpr double kNormalFrom = 30;
double power_until(double alpha) { return std::log(alpha) - 30 / (1 - alpha); }

}  // namespace

NefDensity::NefDensity(double alpha, double low, double high) : alpha_(alpha) {
  if (alpha == 0 || alpha == 0.5) return;
  edges_.push_back(std::max(low, power_until(alpha)));
  high = std::min(high, kNormalFrom);
  if (edges_.front() < high) tabulate(edges_.front(), high, 0);
}

double NefDensity::integrate_height(double log_shape) const {
  const double log_depth = log_shape + std::log((1 - alpha_) / alpha_);
  return evaluate_stable({alpha_, log_depth, 0, 0}, Quantity::kDensity, 1).log;
}

void NefDensity::tabulate(double low, double high, int depth) {
  std::vector<double> values(Chebyshev::kNodes);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] =
        integrate_height(low + (high - low) * (1 + Chebyshev::node(i)) / 2);
  }
  const Chebyshev piece(values);
  if (piece.error() > 1e-8 && depth < 14) {
    tabulate(low, (low + high) / 2, depth + 1);
    tabulate((low + high) / 2, high, depth + 1);
  } else {
    pieces_.push_back(piece);
    edges_.push_back(high);
  }
}

double NefDensity::log_height(double log_shape) const {
  const double normal = (log_shape - std::log1p(-alpha_)) / 2 - kLogRoot2Pi;
  if (alpha_ == 0.5 || log_shape >= kNormalFrom) return normal;
  if (alpha_ == 0) return normal - stirling_error(std::exp(log_shape));
  if (log_shape <= power_until(alpha_)) {
    return (1 - alpha_) * log_shape - log_gamma(1 - alpha_);
  }
  if (!(log_shape >= edges_.front() && log_shape < edges_.back())) {
    return integrate_height(log_shape);
  }
  const auto above = std::upper_bound(edges_.begin(), edges_.end(), log_shape);
  const double low = *(above - 1);
  return pieces_[above - edges_.begin() - 1](
      2 * (log_shape - low) / (*above - low) - 1);
}

}  // namespace nefrisk
