#include "exact/quadrature/window.h"

#include <optional>

#include "exact/grid/lattice.h"

namespace nefrisk {
namespace {

constexpr std::size_t kBlock = ClaimPanels::kBlock;
constexpr std::size_t kTaper = 56;

// The weight of the term that is so many from the end.
double taper(std::size_t from_end) {
  static const auto kWeights = [] {
    std::array<double, kTaper> weights{};
    for (std::size_t i = 0; i < kTaper; ++i)
      weights[i] =
          std::erfc(5 - 10 * (static_cast<double>(i) + 0.5) / kTaper) / 2;
    return weights;
  }();
  return from_end < kTaper ? kWeights[from_end] : 1;
}

}  // namespace

std::vector<ClaimPanels> claim_panels(const Loss& loss, double period,
                                      Workers& workers) {
  const double positive = -std::expm1(loss.log_zero());
  std::vector<std::optional<ClaimPanels>> made(loss.size());
  workers.for_each(loss.size(), 32, [&](std::size_t j) {
    const Segment& s = loss.segments()[j];
    made[j].emplace(*s.claim, period, s.count->mean() / positive);
  });
  std::vector<ClaimPanels> claims;
  claims.reserve(made.size());
  for (auto& one : made) {
    if (one) claims.push_back(std::move(*one));
  }
  return claims;
}

Window::Window(const Loss& loss, double least, double period, Workers& workers)
    : loss_(&loss),
      workers_(&workers),
      least_(least),
      period_(period),
      claims_(claim_panels(loss, period, workers)) {
  for (const ClaimPanels& claim : claims_) {
    error_ += square(claim.error());
    smooth_ = smooth_ && claim.smooth();
  }
  error_ = std::sqrt(error_) * -std::expm1(loss.log_zero());
  extend();
}

Spectrum Window::log_claim(std::size_t segment, std::size_t block) const {
  return log_transform(claims_[segment].growth(block));
}

bool Window::extend() {
  const std::size_t done = cumulants_.size() / kBlock;
  const std::size_t more =
      done == 0 ? (least_ > 0 ? 4 : 8) : 2 * (1 + done / 6);
  if (!(error_ < kInf) || done + more > ClaimPanels::kMostBlocks) return false;
  cumulants_.resize((done + more) * kBlock);
  workers_->for_each(more, loss_->size() < 32 ? more : 1, [&](std::size_t i) {
    const Spectrum found = loss_->cumulant_at(
        [&](std::size_t j) { return claims_[j].growth(done + i); });
    for (std::size_t m = 0; m < kBlock; ++m)
      cumulants_[(done + i) * kBlock + m] = found[m];
  });
  const double log_zero = loss_->log_zero();
  for (std::size_t m = done * kBlock; m < cumulants_.size(); ++m) {
    const Complex t = ClaimPanels::exponent(m);
    const Complex excess = cumulants_[m] - log_zero;
    const Complex shift = t * (least_ / period_);
    Complex term = excess.real() > 1
                       ? exp(cumulants_[m] - shift) - exp(log_zero - shift)
                       : exp(log_zero - shift) * expm1(excess);
    term *= 2 / period_;
    for (Spectrum& terms : terms_) {
      terms.push_back(term);
      term = times(term, std::conj(t)) * (-period_ / squared_size(t));
    }
  }
  if (!smooth_) {
    log_envelope_ = loss_->cumulant([&](std::size_t j) {
      return std::max(std::log(claims_[j].envelope(done + more - 1)),
                      Loss::kLogNoClaim);
    });
  }
  return true;
}

Window::Sum Window::add_up(const Spectrum& terms, double x) const {
  const double place = (x - least_) / period_;
  const Complex turn = std::polar(1.0, -2 * kPi * place);
  Complex wave = exp(-ClaimPanels::exponent(0) * place);
  const std::size_t size = terms.size();
  // The taper is also tried ending earlier, which shows its error.
  const std::array<std::size_t, 3> ends{size, size - size / 16 - 1,
                                        size - size / 8};
  std::array<double, 3> tapered{};
  double plain = 0;
  double last = 0;
  double noise = 0;
  for (std::size_t m = 0; m < size; ++m) {
    const Complex term = times(terms[m], wave);
    plain += term.real();
    for (std::size_t i = 0; i < ends.size(); ++i)
      tapered[i] += m < ends[i] ? taper(ends[i] - 1 - m) * term.real() : 0;
    if (m + size / 8 >= size) last += magnitude(term);
    noise += magnitude(term) *
             (4 + magnitude(cumulants_[m]) + static_cast<double>(m) / 4);
    wave = times(wave, turn);
  }
  noise *= kEpsilon;
  const double change = std::max(std::abs(tapered[0] - tapered[1]),
                                 std::abs(tapered[0] - tapered[2]));
  if (!smooth_ || size < kTaper + size / 8 || last < change)
    return {plain, 2 * last + noise, noise};
  return {tapered[0], 2 * change + noise, noise};
}

Window::Sum Window::at(double x, int order) const {
  if (cumulants_.empty()) return {kNaN, kInf, kInf};
  Sum sum = add_up(terms_[order], x);
  const double positive = -std::expm1(loss_->log_zero());
  // The first alias is nearly that of a loss that is all below x + period.
  const double damped = std::exp(-ClaimPanels::kDamping);
  const double unit = std::pow(period_, order - 1) * (order == 0   ? 400
                                                      : order == 1 ? 1
                                                                   : 0.02);
  double unsure = error_ * unit;
  if (order == 0) unsure += damped * positive * unit;
  if (order == 1) unsure += damped * std::abs(positive - sum.value);
  if (order == 2)
    unsure += damped * std::abs(at(x, 1).value - positive) * period_;
  if (order > 0)
    sum.value +=
        damped * (order == 1 ? positive : sum.value + positive * period_);
  const double unseen =
      std::exp(log_envelope_ + ClaimPanels::kDamping * x / period_);
  return {sum.value, sum.error + unsure + (smooth_ ? 0 : 10 * unseen * unit),
          sum.noise + unsure};
}

double Window::mean(std::size_t segment) const {
  const Segment& s = loss_->segments()[segment];
  const double beyond =
      s.claim->tail(2 * period_) > 1e-30 ? s.claim->moment(1, 2 * period_) : 0;
  return s.count->mean() * (period_ * claims_[segment].moments()[0] + beyond);
}

// E[S_j exp(t S)] = M(t) (dK / dz_j) z_j'(t)
std::vector<Window::Sum> Window::shares(double x) const {
  std::vector<Spectrum> terms(loss_->size(), Spectrum(cumulants_.size()));
  const std::size_t blocks = cumulants_.size() / kBlock;
  workers_->for_each(
      blocks, loss_->size() < 32 ? blocks : 1, [&](std::size_t block) {
        const auto slopes =
            loss_->slopes([&](std::size_t j) { return log_claim(j, block); });
        Spectrum common;
        for (std::size_t m = block * kBlock; common.size() < kBlock; ++m) {
          const Complex t = ClaimPanels::exponent(m);
          common.push_back(-2 * period_ *
                           exp(cumulants_[m] - t * (least_ / period_)) / t);
        }
        for (std::size_t j = 0; j < terms.size(); ++j) {
          const Spectrum rate = slopes.rate(j, log_claim(j, block));
          const Spectrum slope = claims_[j].slope(block);
          for (std::size_t i = 0; i < kBlock; ++i)
            terms[j][block * kBlock + i] = common[i] * rate[i] * slope[i];
        }
      });
  std::vector<Sum> sums;
  sums.reserve(terms.size());
  for (const Spectrum& own : terms) sums.push_back(add_up(own, x));
  return sums;
}

}  // namespace nefrisk
