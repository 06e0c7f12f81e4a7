#include "exact/one_claim.h"

#include "claim/empirical.h"
#include "claim/mixture.h"

namespace nefrisk {
namespace {

// The claim, or 0 with the probability exp(log_none).
Claim or_none(const Claim& claim, double log_none) {
  if (log_none == -kInf) return claim;
  const Claim none = std::make_shared<Empirical>(std::vector<Atom>{{0, 1}});
  return mixture({{claim, log1m_exp(log_none)}, {none, log_none}});
}

}  // namespace

OneClaim::OneClaim(const Claim& claim, double log_none, Workers& workers)
    : claim_(or_none(claim, log_none)),
      doubt_(claim_->doubt()),
      workers_(&workers) {}

std::vector<LogValue> OneClaim::tails(const std::vector<double>& x,
                                      bool lower) {
  return workers_->map(x, 1024, [&](double at) {
    return with_doubt({claim_->log_tail(at, lower)}, doubt_.survival);
  });
}

std::vector<LogValue> OneClaim::densities(const std::vector<double>& x) {
  return workers_->map(x, 1024, [&](double at) {
    return with_doubt({claim_->log_density(at)}, 100 * doubt_.survival / at);
  });
}

std::vector<LogValue> OneClaim::layers(const std::vector<Layer>& layers) {
  return workers_->map(layers, 8, [&](Layer layer) {
    const auto [retention, limit] = layer;
    if (!(retention + limit < kInf)) {
      return with_doubt({std::log(claim_->moment(1, retention))},
                        doubt_.moments[0]);
    }
    // The sum of the two is rounded, and a sliver is lost in it.
    const double width = (retention + limit) - retention;
    const double tail = width > 0
                            ? claim_->area(retention, retention + limit) / width
                            : claim_->tail(retention);
    return with_doubt({std::log(tail) + std::log(limit)},
                      doubt_.survival * limit);
  });
}

std::vector<Approximation> OneClaim::quantiles(
    const std::vector<Level>& levels) {
  return workers_->map(levels, 256, [&](Level level) -> Approximation {
    const bool lower = level.log_lower < level.log_upper;
    const double log_p = lower ? level.log_lower : level.log_upper;
    // A probability that the cdf meets must not fall to the next atom.
    const double slack =
        claim_->atoms().empty()
            ? 0
            : 1e-12 + std::min(level.rounding * std::exp(-log_p), 1e-3);
    return {claim_->quantile(lower ? log_p - slack : log_p + slack, lower),
            with_doubt({log_p}, doubt_.survival).error};
  });
}

std::vector<Approximation> OneClaim::contributions(double log_upper,
                                                   double quantile) {
  return {{quantile + claim_->moment(1, quantile) * std::exp(-log_upper)}};
}

}  // namespace nefrisk
