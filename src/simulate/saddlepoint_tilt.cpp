#include "simulate/saddlepoint_tilt.h"

#include "count/mass_sum.h"
#include "numeric/error.h"

namespace nefrisk {

SaddlepointTilt::SaddlepointTilt(const Loss& loss, double x) : x_(x) {
  // Tilting claims only up to the gap above the mean favours one large claim,
  // as a heavy tail does. Any cap leaves the estimator unbiased.
  const double gap = x - Tilting(loss, x).mean();
  const Tilting tilting(loss, gap > 0 ? std::max(gap, x / 64) : x);
  if (x > tilting.mean()) tilt_ = tilting.tilt_to(x);
  log_bound_ = tilting.cumulant(tilt_) - tilt_ * x;
  if (!(log_bound_ > -1e12)) throw nefrisk_error(kTooFarOut);
  for (std::size_t j = 0; j < loss.segments().size(); ++j) {
    parts_.push_back(make_part(tilting, j));
  }

  std::iter_swap(parts_.end() - 1,
                 std::max_element(parts_.begin(), parts_.end(),
                                  [](const Part& a, const Part& b) {
                                    return a.variance() < b.variance();
                                  }));
  for (std::size_t j = 0; j + 1 < parts_.size(); ++j) {
    counts_.emplace_back(parts_[j].count, 2e4);
  }
  cells_ = make_cells();
  if (const auto& claim = parts_.back().untilted) {
    sums_.emplace(*claim, *cells_, std::max(gap_to_lead(), x / 1e3));
  }
}

SaddlepointTilt::Part SaddlepointTilt::make_part(const Tilting& tilting,
                                                 std::size_t segment) const {
  const Segment& s = tilting.loss().segments()[segment];
  const double cumulant = tilting.claim_cumulant(segment, tilt_);
  Claim claim = s.claim;
  if (claim.nef) claim.nef = claim.nef->tilted(tilt_);
  Part part{s.count.with_mean(s.count.tilted_mean(cumulant)),
            ClaimSampler(claim),
            s.claim.nef,
            claim.general,
            {},
            std::nullopt,
            cumulant,
            tilting.claim_moments(segment, tilt_)};
  if (const auto& binned = tilting.binned(segment)) {
    part.bins = binned->bins();
    std::vector<double> weights;
    for (const BinnedClaim::Bin& bin : part.bins) {
      weights.push_back(
          std::exp(std::log(bin.mass) + tilt_ * bin.mean - cumulant));
    }
    weights.push_back(std::exp(claim.log_zero() - cumulant));
    part.table.emplace(weights);
  }
  return part;
}

double SaddlepointTilt::gap_to_lead() const {
  double gap = x_;
  for (std::size_t j = 0; j + 1 < parts_.size(); ++j)
    gap -= parts_[j].count.mean() * parts_[j].claim.mean;
  return gap;
}

CountCells SaddlepointTilt::make_cells() const {
  const Part& lead = parts_.back();
  const double gap = gap_to_lead();
  double variance = 0;
  for (std::size_t j = 0; j + 1 < parts_.size(); ++j)
    variance += parts_[j].variance();
  const auto deviation = [&](double n) {
    return std::sqrt(variance + n * lead.claim.variance) + 1e-9 * x_;
  };
  // The root of the mean squared weight, given the count: by Cantelli's bound
  // below x, and by the normal approximation above it.
  const auto log_score = [&](double n) {
    const double distance = (gap - n * lead.claim.mean) / deviation(n);
    const double reach = std::min(-distance / 2, tilt_ * deviation(n));
    return cell_log_mass(lead.count, n) +
           (distance > 0 ? -std::log1p(square(distance)) / 2
                         : reach * (distance + reach));
  };
  std::vector<Landmark> marks =
      mass_landmarks(lead.count, std::max(1.0, lead.count.mean()));
  const double balance = gap / lead.claim.mean;
  if (balance > 1 && balance < 1e100) {
    marks.push_back({balance, deviation(balance) / lead.claim.mean});
  }
  return {log_score, 0, marks};
}

Estimator::Traits SaddlepointTilt::traits() const {
  double cost = 0;
  for (const Part& part : parts_) {
    const double count =
        &part == &parts_.back() ? cells_->mean() : part.count.mean();
    cost += part.general ? 1 + 2 * count : 1;
  }
  return {log_bound_ + cells_->log_total(), cost, true};
}

double SaddlepointTilt::add_claims(const Part& part, double n, double stop,
                                   Path& path, Stream& stream,
                                   Workers& workers) {
  if (!part.general) {
    const double sum = part.nef.draw_sum(n, stream, workers);
    path.total += sum;
    path.tilted += sum;
    return n;
  }
  double added = 0;
  repeat(n, workers, [&] {
    if (path.total > stop) return false;
    added += 1;
    const std::size_t index = part.table->draw(stream);
    if (index == part.bins.size()) return true;
    const BinnedClaim::Bin& bin = part.bins[index];
    const double tail = bin.beyond + stream.uniform() * bin.mass;
    path.total +=
        part.general->upper_quantile(std::min(tail, 1 - kEpsilon / 2));
    path.tilted += bin.mean;
    return true;
  });
  return added;
}

void SaddlepointTilt::sample(std::size_t first, std::size_t samples,
                             Stream& stream, Workers& workers,
                             Tally& tally) const {
  const Part& lead = parts_.back();
  tally.add(first, samples, stream, [&](double u) {
    Path path;
    // Once the total is past x, the claims still to come need no tilt.
    double log_weight = -cells_->log_total();
    const auto add = [&](const Part& part, double n) {
      log_weight -=
          (n - add_claims(part, n, fuzzed(x_), path, stream, workers)) *
          part.cumulant;
    };
    for (std::size_t j = 0; j < counts_.size(); ++j)
      add(parts_[j], counts_[j].draw(stream));
    const auto [n, log_probability] = cells_->draw(u, stream);
    log_weight += lead.count.log_mass(n) - log_probability;
    if (sums_) {
      log_weight -= n * lead.cumulant;
    } else {
      add(lead, n);
    }
    log_weight -= tilt_ * (path.tilted - x_);
    if (path.total > fuzzed(x_)) return std::exp(log_weight);
    if (!sums_ || n == 0) return 0.0;
    if (path.total >= x_) return std::exp(log_weight);
    return sums_->weigh(n, x_ - path.total, true, log_weight, stream);
  });
}

}  // namespace nefrisk
