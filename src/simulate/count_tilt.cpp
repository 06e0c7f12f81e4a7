#include "simulate/count_tilt.h"

#include "model/count_terms.h"

namespace nefrisk {

CountTilt::CountTilt(const Segment& segment, double x)
    : count_(segment.count),
      claim_(*segment.claim.nef),
      x_(x),
      sampler_(claim_.alpha()),
      cells_(make_cells(true)) {
  if (x < count_.mean() * claim_.mean() && count_.log_zero() < -1) {
    CountCells lower = make_cells(false);
    upper_ = cells_.log_total() < lower.log_total() + 2;
    if (!upper_) cells_ = std::move(lower);
  }
  // The stable density is tabulated only if skewed sums will often be drawn.
  Stream unused(0);
  const double few = cells_.draw(0.001, unused).count;
  const double log_shape =
      std::log(few * claim_.shape()) + claim_.sum(few).tilt_to(x).log_growth;
  const double end = std::log(0.25 / (1 - claim_.alpha()));
  const double single = std::log(claim_.shape()) + claim_.tilt_to(x).log_growth;
  const double start =
      std::min(single, end) - std::log1p(40 / (claim_.rate() * x)) *
                                  claim_.alpha() / (1 - claim_.alpha());
  density_.emplace(claim_.alpha(), log_shape < end ? start : end, end);
}

Estimator::Traits CountTilt::traits() const {
  return {cells_.log_total(), 1, true,
          upper_ ? kNaN : log1m_exp(count_.log_zero())};
}

// Tilting cannot bring so skewed a sum near x: one jump makes up most of it.
bool CountTilt::is_skewed(double tilted_shape) const {
  return tilted_shape * (1 - claim_.alpha()) < 0.25;
}

// About the deviation of the estimate for n claims, with a floor of a tenth of
// the probability itself so that weights stay bounded.
double CountTilt::log_noise(double n, bool upper) const {
  const NefClaim sum = claim_.sum(n);
  const ClaimTilt tilt = sum.tilt_to(x_);
  const double shape = sum.shape() * std::exp(tilt.log_growth);
  if (is_skewed(shape)) {
    // The chance of one jump past x, at the rate that the density has there.
    const double log_rate =
        (1 - claim_.alpha()) * (std::log(sum.shape()) + tilt.log_growth);
    const double log_tail =
        (tilt.log_level > 0 ? tilt.log_bound : 0) + log_rate +
        std::log(
            std::log1p(1 / (claim_.rate() * x_ + claim_.alpha() + 1e-300))) +
        std::log1p(-claim_.alpha());
    return upper ? std::min(log_tail, 0.0) : 0;
  }
  // The tilt times the tilted deviation.
  const double reach = std::abs(std::expm1(-tilt.log_rate)) *
                       std::sqrt(shape * (1 - claim_.alpha()));
  const double log_noise = tilt.log_bound - std::log(4 + 5 * reach) / 2;
  return upper == (tilt.log_level > 0) ? log_noise : log_add(log_noise, -2.3);
}

CountCells CountTilt::make_cells(bool upper) const {
  const CountTerms terms(count_, claim_,
                         upper ? Quantity::kUpper : Quantity::kLower, x_);
  // A cell's ends are odd and even, so the swing is left to the weights.
  const auto log_score = [&](double n) {
    return (n < 4 ? count_.log_mass(n) : count_.smooth_log_mass(n)) +
           log_noise(n, upper);
  };
  std::vector<Landmark> landmarks = terms.landmarks();
  // Counts far past both the peak and the mean bring nothing.
  const double reach = 1e3 * std::max(terms.peak(), count_.mean());
  for (Landmark& mark : landmarks) mark.at = std::min(mark.at, reach);
  return {log_score, 1, landmarks};
}

// Draws a total above x, half the time evenly on the log scale and otherwise
// from the claims' own exponential decay, and weighs it by its density.
double CountTilt::draw_skewed_log_tail(const NefClaim& sum,
                                       Stream& stream) const {
  const double rate = sum.rate();
  const double range = std::log1p(1 / (rate * x_));
  const double excess = stream.uniform() < 0.5
                            ? x_ * std::expm1(range * stream.uniform())
                            : draw_exponential(stream) / rate;
  const double total = x_ + excess;
  const double proposal = (rate * excess < 1 ? 1 / (range * total) : 0) +
                          rate * std::exp(-rate * excess);
  return density_->log_density(sum, total) - std::log(proposal / 2);
}

// An unbiased estimate of exp(log_weight) times the tail of a sum of n claims.
double CountTilt::weigh(double n, double log_weight, Stream& stream) const {
  const NefClaim sum = claim_.sum(n);
  const ClaimTilt tilt = sum.tilt_to(x_);
  const double shape = sum.shape() * std::exp(tilt.log_growth);
  bool of_upper = true;
  double log_tail = -kInf;
  if (is_skewed(shape)) {
    log_tail = draw_skewed_log_tail(sum, stream);
  } else {
    of_upper = tilt.log_level > 0;
    const double excess = sampler_.draw(shape, stream) - shape;
    if ((excess > 0) == of_upper && shape < kInf) {
      log_tail = tilt.log_bound - std::expm1(-tilt.log_rate) * excess;
    }
  }
  const double tail = log_tail > -kInf ? std::exp(log_weight + log_tail) : 0;
  return of_upper == upper_ ? tail : std::exp(log_weight) - tail;
}

void CountTilt::sample(std::size_t first, std::size_t samples, Stream& stream,
                       Workers& /*workers*/, Tally& tally) const {
  tally.add(first, samples, stream, [&](double u) {
    const auto [n, log_probability] = cells_.draw(u, stream);
    return weigh(n, count_.log_mass(n) - log_probability - cells_.log_total(),
                 stream);
  });
}

}  // namespace nefrisk
