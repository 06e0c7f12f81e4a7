#include "simulate/largest_claim.h"

#include "count/mass_sum.h"
#include "numeric/solve.h"
#include "simulate/loss_sampler.h"

namespace nefrisk {
namespace {

// So many claims are as quickly drawn one by one.
constexpr double kFewClaims = 100;

}  // namespace

LargestClaim::LargestClaim(const Segment& segment, double x)
    : count_(segment.count),
      claim_(segment.claim),
      x_(fuzzed(x)),
      limited_(limited_moments(*claim_, x)),
      cells_(
          [this](double n) {
            return cell_log_mass(*count_, n) + std::log(guess(n).noise);
          },
          std::max(1.0, count_->least()), landmarks()),
      log_noise_(cells_.log_total()),
      log_answer_(CountCells(
                      [this](double n) {
                        return cell_log_mass(*count_, n) +
                               std::log(guess(n).tail);
                      },
                      std::max(1.0, count_->least()), landmarks())
                      .log_total()) {
  if (!suits() || cells_.mean() <= kFewClaims) return;
  const BinnedClaim binned(*claim_, x, false);
  const std::vector<double> no_boosts(binned.bins().size());
  bands_.emplace(
      binned, std::vector<BandedClaim::Use>{{no_boosts, 1, cells_.mean()}}, 1);
}

// Where many claims pass x together, and seldom by one of them, a tilt does
// better.
bool LargestClaim::suits() const {
  if (!(log_noise_ - log_answer_ < 1.5)) return false;
  if (cells_.mean() * claim_->tail(0) <= kFewClaims) return true;
  const double n = count_->mean();
  const double gap = x_ - n * typical(n).mean;
  return gap > 0 && std::log(4 * n * claim_->tail(gap)) > log_answer_;
}

std::vector<LargestClaim::Limited> LargestClaim::limited_moments(
    const ClaimLaw& claim, double x) {
  std::vector<Limited> table;
  const double median = claim.upper_quantile(claim.tail(0) / 2);
  Limited next{0, 0, 0};
  for (double limit = std::max(std::min(median, x), 1e-30 * x); next.limit < x;
       limit *= 1.5) {
    claim.integrate(next.limit, std::min(limit, x),
                    [&next](double z, double weight) {
                      next.mean += weight;
                      next.square += 2 * z * weight;
                    });
    next.limit = std::min(limit, x);
    table.push_back(next);
  }
  return table;
}

// Limited to what the largest of n claims seldom exceeds.
const LargestClaim::Limited& LargestClaim::typical(double n) const {
  return *std::partition_point(limited_.begin(), limited_.end() - 1,
                               [&](const Limited& entry) {
                                 return n * claim_->tail(entry.limit) > 0.25;
                               });
}

LargestClaim::Guess LargestClaim::guess(double n) const {
  const Limited& claim = typical(n);
  const double gap = x_ - (n - 1) * claim.mean;
  if (gap <= 0) return {1, 1};
  const double one = std::min(1.0, n * claim_->tail(gap));
  const double half = std::min(1.0, n * claim_->tail(gap / 2));
  const double spread =
      (n - 1) * std::max(claim.square - square(claim.mean), 0.0);
  // The estimator is blind to a total that many small claims make.
  const double many = std::exp(-square(gap) / (2 * spread)) / 2;
  const double tail = std::min(1.0, std::max(one + many, kTiny));
  // Two claims of half the gap count for more where they are too rare for a
  // run to see, since its stated error would then leave them out.
  const double unseen = std::clamp(0.01 / half, 1.0, 10.0);
  const double two_halves = n > 1 ? unseen * half * std::sqrt(half) : 0;
  return {tail, std::min(1.0, tail + std::sqrt(many) + two_halves)};
}

std::vector<Landmark> LargestClaim::landmarks() const {
  const auto excess = [this](double log_n) {
    return log_n + std::log(typical(std::exp(log_n)).mean / x_);
  };
  const double balance = std::exp(find_root(excess, 0, 1, 0, 100, 1e-6));
  std::vector<Landmark> marks =
      mass_landmarks(*count_, std::max(1.0, count_->mean()));
  marks.push_back({balance, 1 + std::sqrt(balance)});
  return marks;
}

void LargestClaim::draw_others(double n, BandedSum& others, Stream& stream,
                               Workers& workers) const {
  others.clear();
  if (bands_ && n > kFewClaims) {
    ByScheme boosts{};
    bands_->draw(0, n, 1, others, boosts, stream, workers);
    others.settle_largest(stream, workers);
  } else {
    repeat(n, workers, [&] { others.add(claim_->draw(stream)); });
  }
}

void LargestClaim::sample(std::size_t first, std::size_t samples,
                          Stream& stream, Workers& workers,
                          Tally& tally) const {
  BandedSum others;
  tally.add(first, samples, stream, [&](double u) {
    const CountCells::Draw drawn = cells_.draw(u, stream);
    const double n = drawn.count;
    const double log_weight =
        count_->log_mass(n) - drawn.log_probability - cells_.log_total();
    // A weight that underflows makes the claims moot.
    if (log_weight < -745) return 0.0;
    draw_others(n - 1, others, stream, workers);
    const double largest = others.largest();
    // Ties for the largest claim are broken at random.
    const double ties = others.ties();
    const auto chance = [&](double sum) {
      return largest > x_ - sum && n > 1
                 ? claim_->tail(largest) + claim_->mass_at(largest) / (ties + 1)
                 : claim_->tail(x_ - sum);
    };
    const double usual = std::exp(log_answer_ - log_noise_ - log_weight) / n;
    const double found = n * others.estimate(chance, usual, stream, workers);
    return std::copysign(std::exp(log_weight + std::log(std::abs(found))),
                         found);
  });
}

}  // namespace nefrisk
