#include "fit/claim_nodes.h"

#include <boost/math/quadrature/gauss.hpp>

namespace nefrisk {
namespace {

using Rule = boost::math::quadrature::gauss<double, 20>;

constexpr double kWidestRatio = 8;
constexpr double kNarrowestRatio = 1 + 1e-4;
constexpr double kLogNegligible = -700;
// What the rule integrates to full precision across one panel.
constexpr double kMostFall = 16;
constexpr double kMostRadians = 22;

}  // namespace

ClaimNodes::ClaimNodes(const ClaimLaw& law, double low, double high)
    : law_(&law), log_zero_(law.log_cdf(low)) {
  for (double from = low; from < high && resolved_; from *= kWidestRatio)
    add_panels(from, from * kWidestRatio);
}

// A panel is halved until its rule gives the mass that the law's cdf does, so
// that no peak can hide between the nodes.
void ClaimNodes::add_panels(double low, double high) {
  const double log_mass = law_->log_between(low, high);
  if (log_mass < kLogNegligible || !resolved_) return;
  Panel panel{low, high, {}};
  add_nodes(low, high, panel.nodes);
  const double log_side =
      std::min(law_->log_cdf(high), law_->log_survival(low));
  double miss = std::exp(log_mass - log_side);
  double least = kInf;
  for (const ClaimNode& node : panel.nodes) {
    miss -= std::exp(node.log_weight - log_side);
    least = std::min(least, node.log_weight);
  }
  const double rounding = 1e-14 * (10 - log_side) / std::log(high / low);
  if (std::abs(miss) < rounding && least > log_mass - kMostFall) {
    panels_.push_back(std::move(panel));
  } else if (high < low * kNarrowestRatio) {
    resolved_ = false;
  } else {
    const double middle = low * std::sqrt(high / low);
    add_panels(low, middle);
    add_panels(middle, high);
  }
}

// Gauss-Legendre in log y.
void ClaimNodes::add_nodes(double low, double high,
                           std::vector<ClaimNode>& nodes) const {
  const double half = std::log(high / low) / 2;
  for (std::size_t i = 0; i < Rule::abscissa().size(); ++i) {
    for (const double side : {-1.0, 1.0}) {
      const double y = low * std::exp(half * (1 + side * Rule::abscissa()[i]));
      nodes.push_back(
          {y, law_->log_density(y) + std::log(y * half * Rule::weights()[i])});
    }
  }
}

std::vector<ClaimNode> ClaimNodes::below(double cut, double frequency) const {
  std::vector<ClaimNode> nodes{{0, log_zero_}};
  for (const Panel& panel : panels_) {
    if (panel.low >= cut) break;
    const double high = std::min(panel.high, cut);
    if (high == panel.high && high * frequency < kMostRadians / 8) {
      nodes.insert(nodes.end(), panel.nodes.begin(), panel.nodes.end());
      continue;
    }
    for (double from = panel.low; from < high;) {
      const double to =
          std::min({high, 2 * from, from + kMostRadians / frequency});
      add_nodes(from, to, nodes);
      from = to;
    }
  }
  return nodes;
}

}  // namespace nefrisk
