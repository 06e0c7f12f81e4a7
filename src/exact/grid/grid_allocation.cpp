// The part of GridEngine that splits a shortfall among segments. With S_j the
// total of segment j,
//
//   E[S_j exp(t S)] = M(t) (dK / dz_j) z_j'(t),
//
// and inverting that as a tail gives E[S_j; S > x]. Only one amount is wanted,
// so the inverse is a sum over the frequencies, with weights that all share.
#include <utility>

#include "exact/grid/discretise.h"
#include "exact/grid/grid_engine.h"

namespace nefrisk {
namespace {

// The weights, by frequency, that give a mean over the lattice's worst
// outcomes. The point at the quantile counts in part, to make up their
// probability.
Spectrum tail_weights(const GridPlan& plan, const Lattice& lattice,
                      double log_upper, double quantile, bool on_atom,
                      Workers& workers) {
  Spectrum weights = plan.loss().cumulant_at([&](std::size_t j) {
    workers.checkpoint();
    return lattice.claim_growth(plan.claim(j), plan.reach());
  });
  complex_exp(weights, -plan.log_scale());
  for (std::size_t m = 0; m < weights.size(); ++m)
    weights[m] /= lattice.growth()[m];
  const Lattice::Sequence sums(lattice, weights, plan.top(), plan.top());
  const double tilt = plan.contour().tilt();
  const double log_unit = plan.log_scale() - tilt * plan.top() - log_upper;
  const auto tail = [&](std::int64_t index) {
    return sums[index] * std::exp(log_unit) +
           std::exp(plan.contour().log_aliased_share() - log_upper);
  };
  std::int64_t index = std::llround(quantile / lattice.step());
  for (int i = 0; i < 16 && !on_atom && tail(index) > 1; ++i) ++index;
  for (int i = 0; i < 16 && !on_atom && tail(index - 1) <= 1; ++i) --index;
  const double part = (1 - tail(index)) / (tail(index - 1) - tail(index));
  for (std::size_t m = 0; m < weights.size(); ++m) {
    const Complex shift = lattice.exponent(m) * static_cast<double>(index);
    weights[m] *= exp(log_unit + tilt * plan.top() - shift) *
                  (1.0 + part * lattice.growth()[m]) /
                  static_cast<double>(weights.size());
  }
  return weights;
}

// Segment j's mean over those outcomes, with its claims capped.
double capped_contribution(const GridPlan& plan, const Lattice& lattice,
                           const Loss::Slopes<Spectrum>& slopes,
                           const Spectrum& weights, std::size_t j,
                           double log_upper) {
  std::vector<double> above =
      discretise(plan.claim(j), lattice.step(), plan.reach(), true);
  const Spectrum sums = lattice.transform(above, -1);
  for (std::size_t i = 0; i < above.size(); ++i)
    above[i] *= static_cast<double>(i) - 1;
  const Spectrum moments = lattice.transform(above, -1);
  Spectrum own = sums;
  for (std::size_t m = 0; m < own.size(); ++m) own[m] *= lattice.growth()[m];
  const Spectrum rate = slopes.rate(j, log_transform(std::move(own)));
  double total = 0;
  for (std::size_t m = 0; m < weights.size(); ++m) {
    // z_j' over the step, from z_j = 1 + (z - 1) sums.
    const Complex growth = lattice.growth()[m];
    const Complex slope = (1.0 + growth) * sums[m] + growth * moments[m];
    total += times(times(weights[m], slope), rate[m]).real();
  }
  return total * lattice.step() +
         plan.means(j).capped *
             std::exp(plan.contour().log_aliased_share() - log_upper);
}

// Is its top a multiple of a span that a finer lattice would smooth around?
bool tops_at_atom(const GridPlan& plan) {
  const double spans = plan.top() / plan.contour().period() *
                       static_cast<double>(plan.span_points());
  return !plan.exact() && plan.span_points() > 2 &&
         std::abs(spans - std::round(spans)) < 1e-11 * spans;
}

}  // namespace

std::vector<Approximation> GridEngine::contributions(double log_upper,
                                                     double quantile) {
  const GridPlan quick(loss_, quantile, kWidths, most_points_);
  const std::optional<GridPlan> finer = quick.on_fine_span(most_points_);
  const GridPlan& plan = finer && tops_at_atom(*finer) ? *finer : quick;
  std::vector<Approximation> shares(loss_.size());
  if (std::isnan(plan.log_scale())) return {loss_.size(), {kNaN, kInf}};
  // The point at an atom also holds the totals within half a step of it. That
  // error is a series in the step, so Richardson's rule takes off two terms.
  const bool on_atom = tops_at_atom(plan);
  std::vector<std::array<double, 2>> last(loss_.size());
  double earlier = 0;
  const std::size_t first = 2 * first_points(plan);
  for (std::size_t points = first; points <= most_points_; points *= 2) {
    const Lattice lattice(plan.contour(), points);
    const Spectrum weights =
        tail_weights(plan, lattice, log_upper, quantile, on_atom, *workers_);
    const auto slopes = loss_.slopes([&](std::size_t j) {
      return log_transform(lattice.claim_growth(plan.claim(j), plan.reach()));
    });
    double change = 0;
    for (std::size_t j = 0; j < shares.size(); ++j) {
      workers_->checkpoint();
      double share =
          capped_contribution(plan, lattice, slopes, weights, j, log_upper);
      if (on_atom) {
        const double once = 2 * share - std::exchange(last[j][0], share);
        share = (4 * once - std::exchange(last[j][1], once)) / 3;
      }
      change = std::max(change, std::abs(share - shares[j].value) / quantile);
      shares[j].value = share;
    }
    // Two grids can agree by chance, so the pair before counts as well.
    const double before = std::exchange(earlier, change);
    change = std::max(change, points == 2 * first ? 8 * change : before / 16);
    for (Approximation& share : shares) share.error = change;
    if (change <= aim_) break;
    if (relents_ && points >= kCostlyPoints) {
      target_ = kCostlyTarget;
      if (change <= kCostlyAim) break;
    }
  }
  for (std::size_t j = 0; j < shares.size(); ++j) {
    shares[j].value += plan.means(j).excess * std::exp(-log_upper);
  }
  return shares;
}

}  // namespace nefrisk
