#include "exact/grid/grid_plan.h"

#include "exact/grid/span.h"

namespace nefrisk {
namespace {

// Aliasing is kept below exp(-kDecay) times Chernoff's bound.
constexpr double kDecay = 30;
// A ladder that starts from so many points takes a hundredth of a second.
constexpr double kCheapPoints = 8192;

double power_of_two_above(double x) {
  return std::exp2(std::ceil(std::log2(x)));
}

Saddlepoint saddlepoint_at(const Tilting& tilting, double x) {
  const double positive = -std::expm1(tilting.loss().log_zero());
  return tilting.saddlepoint(x, x * positive >= tilting.mean());
}

}  // namespace

GridPlan::GridPlan(const Loss& loss, double top, double widths,
                   std::size_t most_points, bool thorough)
    : top_(top),
      widths_(widths),
      tilting_(Tilting::for_amount(loss, top)),
      cap_(tilting_.cap()),
      contour_(tilting_, top, saddlepoint_at(tilting_, top), kDecay, widths),
      log_scale_(tilting_.log_positive(contour_.tilt())),
      magnification_(tilting_.magnification(contour_.tilt())),
      aligned_(loss.size()) {
  if (most_points > 0) align_atoms(most_points, thorough);
  if (!exact_) {
    resolve_ripples();
    resolve_bulk();
    if (most_points > 0) find_roughness();
  }
  blank_ = most_points == 0 ||
           (contour_.log_bound(top) < -746 && least_points_ > 0x1p15);
  if (blank_) {
    least_points_ = 2;
    log_scale_ = contour_.log_bound(top) + contour_.tilt() * top;
  }
}

std::optional<GridPlan> GridPlan::on_fine_span(std::size_t most_points) const {
  if (passes_span_ && rough_ && !blank_)
    return GridPlan(loss(), top_, widths_, most_points, true);
  if (fine_span_ == 0 || blank_) return std::nullopt;
  // No finer grid will follow, and six digits leave room for the shortest
  // period.
  GridPlan plan(loss(), top_, 2, 4 * most_points);
  if (!plan.exact() || plan.blank() ||
      plan.least_points() > static_cast<double>(most_points))
    return std::nullopt;
  return plan;
}

double GridPlan::bottom() const {
  const double range =
      std::min(contour_.period() / 2, 200 / std::abs(contour_.tilt()));
  return std::max(ripple_end_, top_ - range);
}

double GridPlan::reach() const {
  const double negligible = (60 - std::min(log_scale_, 0.0)) / -contour_.tilt();
  return contour_.upper() ? cap() : std::min(cap(), negligible);
}

const std::vector<GridPlan::Means>& GridPlan::all_means() const {
  if (!means_.empty()) return means_;
  Means whole;
  for (const Segment& s : loss().segments()) {
    means_.push_back({s.count->mean() * s.claim->area(0, cap_),
                      s.count->mean() * s.claim->moment(1, cap_)});
    whole.capped += means_.back().capped;
    whole.excess += means_.back().excess;
  }
  means_.push_back(whole);
  return means_;
}

double GridPlan::other_mass(std::size_t segment) const {
  if (exact_) return 0;
  if (!aligned_[segment]) return claim(segment).tail(0);
  return claim(segment).survival(0) + claim(segment).atom_tail(cap_);
}

void GridPlan::align_atoms(std::size_t most_points, bool thorough) {
  const std::vector<Segment>& segments = loss().segments();
  // Where atoms matter, a narrow period must also hold the origins of lone
  // claims. Near the end of a confined loss it must at least hold one claim.
  double largest = 0;
  for (const Segment& s : segments) {
    largest = std::max(largest, s.claim->upper_quantile(1e-290));
  }
  const double period = contour_.period() +
                        (contour_.narrow() ? 2 * std::min(largest, cap()) : 0);
  // Close to the end of a bounded loss, one claim's transform overflows.
  if (loss().confined() && contour_.tilt() * std::min(largest, cap()) > 690)
    log_scale_ = kNaN;
  const double least = 4 * period / static_cast<double>(most_points);
  const double cheap =
      thorough || loss().discrete() ? 0 : period / kCheapPoints;
  double span = kInf;
  double finest = kInf;
  bool discrete = true;
  for (std::size_t j = 0; j < segments.size(); ++j) {
    const ClaimLaw& claim = *segments[j].claim;
    const std::vector<Atom>& atoms = claim.atoms();
    const double shared = common_span(atoms, cap(), span, least);
    aligned_[j] = shared > cheap;
    passes_span_ = passes_span_ || (shared > 0 && !aligned_[j]);
    if (aligned_[j]) span = shared;
    discrete = discrete && claim.discrete();
    if (discrete) finest = common_span(atoms, cap(), finest, 1e-9 * period);
  }
  exact_ = discrete && std::all_of(aligned_.begin(), aligned_.end(),
                                   [](bool aligned) { return aligned; });
  // Capped claims are on the span too, if it is so fine that the cap can move.
  if (exact_ && largest > cap_) {
    exact_ = span < cap_ / 1000;
    if (exact_) cap_ = span * std::ceil(cap_ / span);
  }
  const bool matter = exact_ || atoms_matter(aligned_);
  if ((matter || loss().confined()) && !exact_) contour_.lengthen(period);
  if (span < kInf && matter) {
    const double points =
        power_of_two_above(std::max(2.0, contour_.period() / span));
    span_points_ = static_cast<std::size_t>(points);
    contour_.lengthen(span * points);
    least_points_ = exact_ ? points : std::max(least_points_, points);
  } else {
    aligned_.assign(aligned_.size(), false);
    exact_ = false;
  }
  if (discrete && finest < least) fine_span_ = finest;
}

void GridPlan::find_roughness() {
  for (std::size_t j = 0; j < aligned_.size(); ++j) {
    const std::vector<Atom>& atoms = claim(j).atoms();
    rough_ = rough_ || (!aligned_[j] && !atoms.empty() && atoms[0].at <= cap());
  }
  rough_ = rough_ && atoms_matter(std::vector<bool>(aligned_.size(), true));
  if (!rough_) return;
  // A claim of 0 is on every lattice, so it damps nothing.
  const double tilt = contour_.saddlepoint();
  const std::vector<double> counts = tilting_.tilted_counts(tilt);
  for (std::size_t j = 0; j < counts.size(); ++j) {
    const double log_zero =
        claim(j).log_zero() - tilting_.claim_cumulant(j, tilt);
    rough_claims_ -= counts[j] * std::expm1(std::min(0.0, log_zero));
  }
  // The sawtooth of the fine span itself is allowed for in Grid::tail().
  sawteeth_ =
      find_sawteeth(tilting_, tilt, rough_claims_,
                    std::max(1e-8 * contour_.period(), 1.5 * fine_span_));
}

// Can a total near the top be made of the atoms of some segments, and at most a
// few other claims?
bool GridPlan::atoms_matter(const std::vector<bool>& among) const {
  const double tilt = contour_.tilt();
  const double log_share = loss().cumulant([&](std::size_t j) {
    double log_atoms = claim(j).log_zero();
    for (const Atom& atom : claim(j).atoms()) {
      if (!among[j] || atom.at > cap()) break;
      log_atoms = log_add(log_atoms, std::log(atom.mass) + tilt * atom.at);
    }
    return std::max(Loss::kLogNoClaim,
                    std::min(log_atoms, tilting_.claim_cumulant(j, tilt)));
  }) - tilting_.cumulant(tilt);
  // Where a claim is certain, the share can be 0 and its lone claims still
  // matter.
  return log_share > -40 ||
         (loss().log_zero() == -kInf && loss().log_one_claim() > -40);
}

// Each claim on the lattice has an error in its fourth moment, which puts an
// error of about (t step)^4 / 12 into its log transform. A concentrated loss
// adds up very many. Grids on which that sum is large tell nothing.
void GridPlan::resolve_bulk() {
  const double tilt = contour_.tilt();
  const double frequency =
      std::abs(tilt) + (contour_.narrow() ? 30 / contour_.period() : 0);
  const std::vector<double> counts = tilting_.tilted_counts(tilt);
  const auto error = [&](double step) {
    double claims = 0;
    for (std::size_t j = 0; j < aligned_.size(); ++j) {
      claims += counts[j] *
                std::min(0.3, tilting_.claim_moments(j, tilt).mean / step);
    }
    return claims * std::pow(frequency * step, 4) / 12;
  };
  while (error(contour_.period() / least_points_) > 0.02 &&
         least_points_ < 1e15) {
    least_points_ *= 2;
  }
}

// Is a total near the top mostly one large claim that has a density?
bool GridPlan::one_smooth_claim_leads() const {
  bool leads = false;
  for (std::size_t j = 0; j < aligned_.size(); ++j) {
    const std::vector<Atom>& atoms = claim(j).atoms();
    if (!atoms.empty() && atoms.back().at > top_ / 100) return false;
    const auto [mean, variance] = tilting_.claim_moments(j, contour_.tilt());
    leads = leads || variance > mean * top_ / 8;
  }
  return leads;
}

// Does a total past a quarter of the top all but surely have a claim above
// `small` that has a density? Chernoff's bound on the other totals tells.
bool GridPlan::needs_larger_claim(double small) const {
  constexpr double kLogUnseen = -20;
  for (double tilt = 16 / top_; tilt * small < 16; tilt *= 2) {
    const double log_others = loss().cumulant([&](std::size_t j) {
      double sum =
          log_add(claim(j).log_zero(), claim(j).log_cdf(small) + tilt * small);
      for (const Atom& atom : claim(j).atoms()) {
        sum =
            log_add(sum, std::log(atom.mass) + tilt * std::min(atom.at, cap()));
      }
      return sum < loss().tilt_limit(j) ? std::max(sum, Loss::kLogNoClaim)
                                        : kNaN;
    });
    if (!std::isfinite(log_others)) break;
    if (log_others - tilt * top_ / 4 < contour_.log_bound(top_) + kLogUnseen)
      return true;
  }
  return false;
}

// Sums of claims that are all much alike cluster at multiples of one claim: the
// density ripples. Two coarse grids would both miss that, and agree. `spread`
// is a claim's squared coefficient of variation.
void GridPlan::resolve_ripples() {
  const double tilt = contour_.tilt();
  const std::vector<double> counts = tilting_.tilted_counts(tilt);
  for (std::size_t j = 0; j < aligned_.size(); ++j) {
    const BinnedClaim& binned = *tilting_.binned(j);
    // One claim beside other segments has no multiples.
    const bool single = aligned_.size() > 1 &&
                        loss().segments()[j].count->least() == 1 &&
                        loss().segments()[j].count->most() == 1;
    if (binned.bins().empty() || single) continue;
    const double positive =
        std::exp(binned.log_positive(tilt) - binned.cumulant(tilt));
    const auto [whole_mean, variance] = binned.tilted_moments(tilt);
    const double mean = whole_mean / positive;
    const double spread =
        (variance + square(whole_mean)) / positive / square(mean) - 1;
    const double count = counts[j] * positive;
    const double claims = aligned_.size() == 1 ? top_ / mean : count;
    // Larger claims with a density wash the ripple out, if there surely are
    // some.
    const auto no_larger = [&](std::size_t k) {
      return k == j ? 0
                    : std::max(std::log1p(-claim(k).survival(4 * mean)),
                               Loss::kLogNoClaim);
    };
    if (spread < 0.2 && tilt >= 0 && loss().cumulant(no_larger) < -25) continue;
    // The ripple's height is about exp(-pi^2 claims spread / 2), or less.
    if (spread < 0.2 && top_ > 1e3 * (1 + count) * mean && !contour_.narrow() &&
        one_smooth_claim_leads()) {
      ripple_end_ = std::max(ripple_end_, top_ / 4);
    } else if (spread < 0.2 && claims * spread < 4) {
      // Each claim's interpolation damps it by a fourth power of the step.
      const double per_claim = 2 * std::pow(16 + claims, 0.25);
      const double points =
          power_of_two_above(per_claim * contour_.period() / mean);
      if (points > kCheapPoints && tilt > 0 && needs_larger_claim(4 * mean)) {
        ripple_end_ = std::max(ripple_end_, top_ / 4);
      } else {
        least_points_ = std::max(least_points_, points);
      }
    } else if (spread < 0.2) {
      ripple_end_ =
          std::max(ripple_end_, top_ * std::min(0.9, 4 / (claims * spread)));
    }
  }
}

}  // namespace nefrisk
