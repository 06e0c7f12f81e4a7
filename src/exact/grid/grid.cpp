// The part of Grid that builds it. The symbols are those of grid.h.
#include "exact/grid/grid.h"

#include <utility>

namespace nefrisk {
namespace {

// The size of the rounding in exp(k - log_scale), once a constant is taken off.
double rounding(Complex k, double log_scale) {
  const double size = magnitude(k);
  return kEpsilon * std::exp(k.real() - log_scale) *
         (size + 4 * std::min(size, 1.0));
}

// The lattice's 1 / t^order, from growth = z - 1.
Complex summation(Complex growth, int order, double step) {
  if (order == 0) return 1 / step;
  const Complex inverse = std::conj(growth) / squared_size(growth);
  return order == 1 ? inverse : step * (1.0 + growth) * square(inverse);
}

}  // namespace

// Each segment's a_j, on the lattice of spans. They are kept for a second use
// while they take little memory.
class Grid::Atoms {
 public:
  explicit Atoms(const GridPlan& plan)
      : plan_(&plan),
        spans_(plan.contour(), plan.span_points()),
        kept_(plan.loss().size()),
        keeps_(!plan.exact() &&
               (kept_.size() == 1 ||
                kept_.size() * spans_.frequencies() <= 1U << 19U)) {}

  const Lattice& spans() const { return spans_; }

  // a_j - 1
  Spectrum growth(std::size_t segment) {
    if (!keeps_) return compute(segment);
    if (kept_[segment].empty()) kept_[segment] = compute(segment);
    return kept_[segment];
  }

 private:
  Spectrum compute(std::size_t segment) const {
    // As the mass above each point, which keeps its accuracy near t = 0.
    std::vector<double> above;
    for (const Atom& atom : plan_->claim(segment).atoms()) {
      if (!plan_->aligned(segment)) break;
      if (atom.at > plan_->cap() && !plan_->exact()) break;
      const double at = std::min(atom.at, plan_->cap());
      above.resize(static_cast<std::size_t>(std::llround(at / spans_.step())));
      above.back() += atom.mass;
    }
    for (std::size_t i = above.size(); i > 1; --i) above[i - 2] += above[i - 1];
    Spectrum growth = spans_.transform(above, 0);
    const double other = plan_->other_mass(segment);
    for (std::size_t m = 0; m < growth.size(); ++m)
      growth[m] = growth[m] * spans_.growth()[m] - other;
    return growth;
  }

  const GridPlan* plan_;
  Lattice spans_;
  std::vector<Spectrum> kept_;
  bool keeps_;
};

Grid::Grid(const GridPlan& plan, std::size_t points, int order,
           Workers& workers)
    : plan_(&plan),
      order_(order),
      step_(plan.contour().period() / static_cast<double>(points)),
      span_(plan.contour().period() / static_cast<double>(plan.span_points())),
      log_unit_(plan.log_scale() - plan.contour().tilt() * plan.top()),
      aliased_below_(std::exp(log1m_exp(plan.loss().log_zero()) +
                              plan.contour().log_aliased_share() - log_unit_)) {
  if (plan.blank()) return;
  if (plan.rough()) few_ = plan.few_claims();
  Atoms atoms(plan);
  Spectrum log_steps = plan.loss().cumulant_at([&](std::size_t j) {
    workers.checkpoint();
    return atoms.growth(j);
  });
  const Spectrum lone_odds =
      plan.exact() ? Spectrum() : add_smooth(atoms, log_steps, points, workers);
  if (order > 0) add_steps(atoms.spans(), std::move(log_steps), lone_odds);
  smooth_noise_ *= plan.magnification();
  steps_noise_ *= plan.magnification();
}

// Gives the sum of rate_j P(other claim): the odds of a lone claim beside the
// steps. The steps repeat along the frequencies, hence the index m & mask.
Spectrum Grid::add_smooth(Atoms& atoms, const Spectrum& log_steps,
                          std::size_t points, Workers& workers) {
  const Loss& loss = plan_->loss();
  const double log_scale = plan_->log_scale();
  const Lattice lattice(plan_->contour(), points);
  const std::size_t mask = log_steps.size() - 1;
  Spectrum steps = log_steps;
  complex_exp(steps, -log_scale);

  Spectrum lone(lattice.frequencies());  // the sum of rate_j (z_j - a_j)
  Spectrum lone_odds(steps.size());
  Spectrum listed;
  const auto slopes = loss.slopes(
      [&](std::size_t j) { return log_transform(atoms.growth(j)); });
  // Segments are transformed a batch at a time, while that takes little memory.
  const std::size_t batch =
      std::clamp<std::size_t>((1U << 18U) / points, 1, 32);
  std::vector<Spectrum> growths(batch);
  Spectrum smooth = loss.cumulant_at([&](std::size_t j) {
    if (j % batch == 0) {
      workers.for_each(std::min(batch, loss.size() - j), 1 + 4096 / points,
                       [&](std::size_t i) {
                         growths[i] = lattice.claim_growth(plan_->claim(j + i),
                                                           plan_->reach());
                       });
    }
    Spectrum growth = std::move(growths[j % batch]);
    const double other = plan_->other_mass(j);
    if (few_ != nullptr) {
      listed = listed_part(lattice, growth);
    } else if (order_ < 2 && other > 0) {
      const Spectrum own = atoms.growth(j);
      Spectrum rate = slopes.rate(j, log_transform(own));
      for (std::size_t m = 0; m < lone.size(); ++m)
        lone[m] += times(rate[m & mask], growth[m] - own[m & mask]);
      for (std::size_t m = 0; m <= mask; ++m) {
        lone_odds[m] += rate[m] * other;
        rate[m] *= steps[m];
      }
      add_lone_claims(j, atoms.spans(), std::move(rate));
    }
    return growth;
  });

  for (std::size_t m = 0; m < smooth.size(); ++m) {
    if (m % 65536 == 0) workers.checkpoint();
    const Complex growth = lattice.growth()[m];
    // Sums over points differ from integrals by a second difference.
    const Complex correction = 1.0 + order_ / 24.0 * square(growth) *
                                         std::conj(1.0 + growth) /
                                         squared_size(1.0 + growth);
    const Complex factor = summation(growth, order_, step_) * correction;
    const Complex excess = smooth[m] - log_steps[m & mask];
    smooth_noise_ += rounding(smooth[m], log_scale) * magnitude(factor);
    // M - A (1 + lone), in the form that cancels less.
    smooth[m] = factor * (std::abs(excess.real()) < 1
                              ? steps[m & mask] * (expm1(excess) - lone[m])
                              : exp(smooth[m] - log_scale) -
                                    steps[m & mask] * (1.0 + lone[m]));
    if (listed.empty()) continue;
    smooth[m] -= factor * listed[m];
    smooth_noise_ +=
        8 * kEpsilon * magnitude(factor) *
        (magnitude(listed[m]) +
         (plan_->contour().upper() ? std::exp(-log_scale) * few_->mass() : 0));
  }
  smooth_noise_ /= static_cast<double>(smooth.size());
  smooth_ = Lattice::Sequence(lattice, std::move(smooth), plan_->bottom(),
                              plan_->top());
  return lone_odds;
}

// Their transform, in the grid's unit. On the upper side their mass, and for a
// premium their mean, are taken off, which leaves no pole to alias.
Spectrum Grid::listed_part(const Lattice& lattice,
                           const Spectrum& growth) const {
  const bool upper = plan_->contour().upper();
  const double mass = upper ? few_->mass() : 0;
  const double mean =
      upper && order_ == 2 ? few_->mean(plan_->cap(), false) / step_ : 0;
  const double unit = std::exp(-plan_->log_scale());
  Spectrum listed = lattice.claim_growth(few_->heavy(), plan_->reach());
  for (std::size_t m = 0; m < listed.size(); ++m) {
    const Complex rise = lattice.growth()[m];
    listed[m] = unit * (few_->transform(growth[m], listed[m]) - mass -
                        mean * rise / (1.0 + rise));
  }
  return listed;
}

// `origins` is A rate_j. Masses that are no more than its rounding are dropped.
void Grid::add_lone_claims(std::size_t segment, const Lattice& spans,
                           Spectrum origins) {
  double noise = 0;
  for (const Complex value : origins) noise += 4 * kEpsilon * magnitude(value);
  noise /= static_cast<double>(origins.size());
  const double top = plan_->top();
  const double low = std::max(0.0, top - 0.75 * plan_->contour().period());
  const Lattice::Sequence masses(spans, std::move(origins), low, top);
  const ClaimLaw& claim = plan_->claim(segment);
  LoneClaims lone{
      &claim, plan_->aligned(segment), claim.atom_tail(plan_->cap()), {}};
  for (auto k = static_cast<std::int64_t>(std::ceil(low / span_));; ++k) {
    const double at = static_cast<double>(k) * span_;
    if (at > top * (1 + 1e-12)) break;
    if (masses[k] > noise * std::exp(plan_->contour().tilt() * (top - at)))
      lone.origins.push_back({at, masses[k]});
  }
  lone_claims_.push_back(std::move(lone));
}

// A (1 + lone_odds) - P(S = 0)
void Grid::add_steps(const Lattice& spans, Spectrum log_steps,
                     const Spectrum& lone_odds) {
  const double log_scale = plan_->log_scale();
  const double log_zero = plan_->loss().log_zero() - log_scale;
  const double zero = std::exp(log_zero);
  for (std::size_t m = 0; m < log_steps.size(); ++m) {
    const Complex odds = lone_odds.empty() ? 0 : lone_odds[m];
    const Complex factor = summation(spans.growth()[m], order_, span_);
    const Complex log_weight = log_steps[m] - log_scale;
    steps_noise_ += rounding(log_steps[m], log_scale) * (1 + magnitude(odds)) *
                    magnitude(factor);
    // A - P(S = 0), in the form that cancels less.
    Complex sum = std::abs(log_weight.real() - log_zero) < 1
                      ? zero * expm1(log_weight - log_zero)
                      : exp(log_weight) - zero;
    if (!lone_odds.empty()) sum += exp(log_weight) * odds;
    log_steps[m] = times(factor, sum);
  }
  steps_noise_ /= static_cast<double>(log_steps.size());
  steps_ = Lattice::Sequence(spans, std::move(log_steps), plan_->bottom(),
                             plan_->top());
}

}  // namespace nefrisk
