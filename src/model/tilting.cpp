#include "model/tilting.h"

#include "numeric/solve.h"

namespace nefrisk {
namespace {

// A count's own limit may lie far below the tilt at which a search would start.
double finite_start(const Function& f, double start) {
  while (start > -700 && !(f(start) < kInf)) start -= 4;
  return start;
}

}  // namespace

Tilting::Tilting(const Loss& loss, double cap)
    : loss_(&loss),
      cap_(cap),
      confined_(loss.confined()),
      left_out_(loss.size()) {
  for (const Segment& s : loss.segments()) {
    binned_.emplace_back();
    if (!s.nef) binned_.back().emplace(*s.claim, cap, confined_);
  }
  find_mean_and_limit();
  if (!binned_[0]) return;
  const double log_zero = loss.log_zero();
  log_floor_ = std::min(log_zero, log1m_exp(log_zero)) - 5;
  // Without an atom at zero, the totals of one claim take its place.
  const double log_one = loss.log_one_claim();
  if (log_one > log_zero + 3 && log_one > -30) log_floor_ = log_one - 4;
}

void Tilting::find_mean_and_limit() {
  mean_ = 0;
  limit_ = kInf;
  for (std::size_t j = 0; j < binned_.size(); ++j) {
    const Segment& s = loss_->segments()[j];
    mean_ += s.count->mean() * claim_moments(j, 0).mean;
    if (s.nef && !left_out_[j])
      limit_ = std::min(limit_, s.nef->tilt_reaching(loss_->tilt_limit(j)));
  }
}

Tilting Tilting::for_amount(const Loss& loss, double x) {
  // The margin keeps the cap's atom clear of the grid points around x.
  constexpr double kMargin = 1.05;
  Tilting whole(loss, kMargin * x);
  if (loss.closed() || x < whole.mean() || loss.log_zero() > -28) return whole;
  const double least = whole.amount_bound(-28, false);
  return least > x / 8 ? Tilting(loss, kMargin * (x - least)) : whole;
}

Tilting Tilting::capped(double cap) const {
  Tilting lower = *this;
  lower.cap_ = cap;
  for (std::size_t j = 0; j < binned_.size(); ++j) {
    if (binned_[j]) {
      lower.binned_[j] = binned_[j]->capped(cap);
    } else {
      const auto [mean, variance] = claim_moments(j, 0);
      lower.left_out_[j] = left_out_[j] || mean + variance / mean > cap;
    }
  }
  lower.find_mean_and_limit();
  return lower;
}

Tilting Tilting::without(std::size_t segment) const {
  Tilting rest = *this;
  rest.left_out_[segment] = true;
  rest.find_mean_and_limit();
  return rest;
}

double Tilting::claim_cumulant(std::size_t segment, double t) const {
  if (binned_[segment]) return binned_[segment]->cumulant(t);
  if (left_out_[segment]) return 0;
  return loss_->segments()[segment].nef->cumulant(t);
}

BinnedClaim::Moments Tilting::claim_moments(std::size_t segment,
                                            double t) const {
  if (binned_[segment]) return binned_[segment]->tilted_moments(t);
  if (left_out_[segment]) return {0, 0};
  const NefClaim tilted = loss_->segments()[segment].nef->tilted(t);
  return {tilted.mean(), tilted.variance()};
}

std::vector<double> Tilting::tilted_counts(double t) const {
  const auto slopes = loss_->slopes(claims(t));
  std::vector<double> counts(binned_.size());
  for (std::size_t j = 0; j < counts.size(); ++j)
    counts[j] = slopes.slope(j, claim_cumulant(j, t));
  return counts;
}

double Tilting::log_positive(double t) const {
  const double whole = cumulant(t);
  const double log_zero = loss_->log_zero();
  const double log_floor = t < 0 ? log_floor_ : -kInf;
  if (!(whole - log_zero < -1e-6 * log_zero)) {
    return log_add(whole + log1m_exp(log_zero - whole), log_floor);
  }
  // The difference has cancelled, and one segment at a time is all that counts.
  const auto unpaid = [this](std::size_t j) {
    return loss_->segments()[j].claim->log_zero();
  };
  const auto at_zero = loss_->slopes(unpaid);
  double log_odds = -kInf;
  for (std::size_t j = 0; j < binned_.size(); ++j) {
    log_odds =
        log_add(log_odds, binned_[j] ? binned_[j]->log_positive(t) +
                                           std::log(at_zero.rate(j, unpaid(j)))
                                     : loss_->log_alone(j, claims(t)));
  }
  const double excess = std::exp(log_odds);
  return log_add(
      log_zero + (excess < 1e-8 ? log_odds : excess + log1m_exp(-excess)),
      log_floor);
}

// A lattice holds z - 1, so a z near 0 has lost its digits. That matters only
// to a count that cannot be 0, or hardly ever is.
double Tilting::magnification(double t) const {
  if (!confined_ || t >= 0) return 1;
  const auto slopes = loss_->slopes(claims(t));
  double rounded = 0;
  for (std::size_t j = 0; j < binned_.size(); ++j) {
    if (!binned_[j]) continue;
    const double s = claim_cumulant(j, t);
    rounded -= slopes.rate(j, s) * std::expm1(s);
  }
  return std::max(1.0, rounded / (4 - cumulant(t)));
}

double Tilting::log_bound(double t, double x) const {
  return magnification(t) > 1e5 ? kInf : log_positive(t) - t * x;
}

double Tilting::tilt_at(double position, double scale, bool upper) const {
  const double size = std::exp(position - std::log(scale));
  return upper ? 1 / (1 / limit_ + 1 / size) : -size;
}

Saddlepoint Tilting::saddlepoint(double x, bool upper) const {
  const Function exponent = [&](double position) {
    return log_bound(tilt_at(position, x, upper), x);
  };
  const Minimum best = near_minimum(
      exponent, finite_start(exponent, x < 1e300 ? -2 : 20), 800, 0.5);
  return {tilt_at(best.at, x, upper), best.value};
}

double Tilting::tilt_to(double x) const {
  const auto excess = [&](double position) {
    const double t = tilt_at(position, x, true);
    // Both limits are kept at a distance that rounding cannot cross.
    if (!(cumulant(t * (1 + 1e-10)) < kInf)) return kInf;
    const std::vector<double> counts = tilted_counts(t);
    double mean = 0;
    for (std::size_t j = 0; j < binned_.size(); ++j) {
      mean += counts[j] * claim_moments(j, t).mean;
    }
    return std::log(mean / x);
  };
  constexpr double kTolerance = 1e-4;
  return tilt_at(find_root(excess, 0, 1, -700, 700, kTolerance) - kTolerance, x,
                 true);
}

double Tilting::amount_bound(double log_p, bool upper) const {
  const double sign = upper ? 1 : -1;
  const double scale = cap_ < kInf ? std::max(mean_, cap_) : mean_;
  const Function amount = [&](double position) {
    const double t = tilt_at(position, scale, upper);
    // Beside a claim of segment j, the others have transform M rate_j / E N_j.
    double log_fewer = 0;
    const std::vector<double> counts =
        upper ? std::vector<double>() : tilted_counts(t);
    for (std::size_t j = 0; j < counts.size(); ++j) {
      const double s = claim_cumulant(j, t);
      log_fewer = std::max(
          log_fewer,
          std::log(counts[j] / loss_->segments()[j].count->mean()) - s);
    }
    return sign * (cumulant(t) + log_fewer - log_p) / t;
  };
  const double start = finite_start(amount, -2);
  const Minimum first = near_minimum(amount, start, 60, kInf);
  const double slack = 0.3 / std::abs(tilt_at(first.at, scale, upper));
  return sign * near_minimum(amount, start, 60, slack).value;
}

}  // namespace nefrisk
