#include "exact/quadrature/panels.h"

#include <boost/math/quadrature/gauss.hpp>
#include <utility>

namespace nefrisk {
namespace {

// The panel from edge k + 1 up to edge k is of kind 8 k + 1. Its halves and
// quarters are the next six kinds, and kind 8 k runs from 0 to edge k.
constexpr std::size_t kEdges = 128;
constexpr std::size_t kCut = 8 * kEdges;
constexpr double kAllowed = 2e-12;  // error, for one panel
constexpr std::size_t kPoints = 10;

// Half octaves where exp(t y) turns fast, and then octaves.
double edge(std::size_t k) {
  const int place = static_cast<int>(k);
  if (place > 14) return std::ldexp(1, 8 - place);
  return std::ldexp(place % 2 == 0 ? 2 : std::sqrt(2.0), -place / 2);
}

// Gauss's points in order, and what each adds to each Legendre coefficient.
struct Rule {
  Rule() {
    using Gauss = boost::math::quadrature::gauss<double, kPoints>;
    for (std::size_t k = 0; k < kPoints; ++k) {
      const std::size_t i =
          k < kPoints / 2 ? kPoints / 2 - 1 - k : k - kPoints / 2;
      const double u = points[k] =
          (k < kPoints / 2 ? -1 : 1) * Gauss::abscissa()[i];
      double before = 0;
      double value = 1;
      for (std::size_t n = 0; n < kPoints; ++n) {
        const auto order = static_cast<double>(n);
        weights[k][n] = (order + 0.5) * Gauss::weights()[i] * value;
        before = std::exchange(
            value,
            ((2 * order + 1) * u * value - order * before) / (order + 1));
      }
    }
  }
  std::array<double, kPoints> points{};
  std::array<std::array<double, kPoints>, kPoints> weights{};
};

// z i_n(z). The recurrence runs upwards only where that is stable.
std::array<Complex, kPoints> bessel(Complex z) {
  std::array<Complex, kPoints> values{std::sinh(z)};
  const double size = std::abs(z);
  if (size > 12) {
    const Complex inverse = 1.0 / z;
    values[1] = std::cosh(z) - values[0] * inverse;
    for (std::size_t n = 2; n < kPoints; ++n)
      values[n] = values[n - 2] - static_cast<double>(2 * n - 1) *
                                      times(inverse, values[n - 1]);
    return values;
  }
  Complex ratio = 0;
  for (auto n = static_cast<std::size_t>(14 + 2 * size); n > 0; --n) {
    const Complex below = static_cast<double>(2 * n + 1) + times(z, ratio);
    ratio = times(z, std::conj(below)) / squared_size(below);
    if (n < kPoints) values[n] = ratio;
  }
  for (std::size_t n = 1; n < kPoints; ++n)
    values[n] = times(values[n], values[n - 1]);
  return values;
}

}  // namespace

bool ClaimPanels::suits(const ClaimLaw& claim) {
  std::size_t knots = 0;
  for (const Component& part : claim.components())
    knots += part.law->knots().size();
  return knots <= 16 && claim.atoms().size() <= 16 &&
         claim.doubt().survival == 0;
}

ClaimPanels::ClaimPanels(const ClaimLaw& claim, double period, double weight)
    : claim_(&claim),
      period_(period),
      weight_(weight),
      mass_(claim.survival(0)) {
  for (const Component& part : claim.components()) {
    for (const double knot : part.law->knots()) {
      if (knot > 0) knots_.push_back(knot / period);
    }
  }
  std::sort(knots_.begin(), knots_.end());
  cut_ = !knots_.empty();
  panels_.reserve(32);
  std::size_t k = 0;
  for (std::size_t by = kEdges / 4; by > 0; by /= 2) {
    if (weight * claim.survival(period * edge(k + by)) < 1e-17) k += by;
  }
  for (std::size_t tried = 0; error_ < kInf; ++k) {
    if (k + 1 == kEdges) error_ = kInf;
    // Once most claims are above it, one panel may do for all the rest.
    const bool low = !panels_.empty() &&
                     panels_.back().terms[0] >= 0.9 * mass_ &&
                     (knots_.empty() || knots_[0] >= edge(k));
    if (low && tried++ % 3 == 0) {
      Panel rest{0, edge(k), 8 * k, {}};
      if (const double error = fit(rest); error <= kAllowed) {
        panels_.push_back(rest);
        error_ += error;
        return;
      }
    }
    add(edge(k + 1), edge(k), 8 * k + 1, 0);
  }
}

// What the polynomial misses is orthogonal to it, so a narrow panel, on which
// exp(t y) is nearly a polynomial too, loses far less than its last term.
double ClaimPanels::fit(Panel& panel) {
  static const Rule kRule;
  const double half = (panel.high - panel.low) / 2;
  std::array<double, 2> last{};
  for (std::size_t k = 0; k < kPoints; ++k) {
    const double y = panel.low + half * (1 + kRule.points[k]);
    const double value = claim_->survival(period_ * y);
    for (std::size_t n = 0; n < kTerms; ++n)
      panel.terms[n] += kRule.weights[k][n] * value;
    if (k > 0 && (last[1] - value) * last[0] > 1.25 * mass_ * (y - last[0]))
      broad_ = false;
    last = {y, value};
  }
  const double turn = 400 * half;
  const double felt =
      square(square(square(turn / 10))) + (panel.low > 0 ? 1e-5 : 0.1) * turn;
  const double missed =
      std::abs(panel.terms[9]) / 4 + std::abs(panel.terms[8]) / 40;
  return weight_ * std::max(missed - 4 * kEpsilon * panel.terms[0], 0.0) *
         std::min(felt, 1.0);
}

void ClaimPanels::add(double low, double high, std::size_t kind, int depth) {
  const auto knot = std::upper_bound(knots_.begin(), knots_.end(), low);
  double middle = (low + high) / 2;
  if (knot != knots_.end() && *knot < high) {
    middle = *knot;
    kind = kCut;
  } else {
    Panel panel{low, high, kind, {}};
    if (const double error = fit(panel);
        error <= kAllowed * (depth > 0 ? 10 : 50)) {
      panels_.push_back(panel);
      error_ += error;
      return;
    }
  }
  cut_ = cut_ || depth > 2;
  if (depth > 30 || panels_.size() > 150) error_ = kInf;
  const bool fixed = kind < kCut && depth < 2;
  if (error_ < kInf)
    add(middle, high, fixed ? kind + kind % 8 + 1 : kCut, depth + 1);
  if (error_ < kInf)
    add(low, middle, fixed ? kind + kind % 8 : kCut, depth + 1);
}

ClaimPanels::Integrals ClaimPanels::integrals(const Panel& panel,
                                              std::size_t block) {
  Integrals found{};
  for (std::size_t i = 0; i < kBlock; ++i) {
    const Complex t = exponent(block * kBlock + i);
    const Complex centre = 2.0 * exp(t * ((panel.low + panel.high) / 2));
    const auto values = bessel(t * ((panel.high - panel.low) / 2));
    for (std::size_t n = 0; n < kTerms; ++n) {
      const Complex value = times(centre, values[n]);
      found[n][i] = value.real();
      found[n][kBlock + i] = value.imag();
    }
  }
  return found;
}

std::vector<Complex> ClaimPanels::continuous(std::size_t block,
                                             bool times_amount) const {
  using Kinds = std::array<Lazy<Integrals>, kCut>;
  static const std::array<Lazy<Kinds>, kMostBlocks> kFixed{};
  const Kinds& fixed =
      kFixed[block].get([] { return std::make_unique<Kinds>(); });
  std::array<double, 2 * kBlock> sums{};
  const auto add = [&sums](const Terms& terms, const Integrals& own) {
    std::array<double, 2 * kBlock> part = sums;
    for (std::size_t n = 0; n < kTerms; ++n) {
#pragma GCC unroll 16
      for (std::size_t i = 0; i < 2 * kBlock; ++i)
        part[i] += terms[n] * own[n][i];
    }
    sums = part;
  };
  for (const Panel& panel : panels_) {
    Terms terms = panel.terms;
    // (2 n + 1) u P_n = (n + 1) P_(n + 1) + n P_(n - 1)
    for (std::size_t n = 0; times_amount && n < kTerms; ++n) {
      const auto order = static_cast<double>(n);
      const double shifted =
          (n > 0 ? order / (2 * order - 1) * panel.terms[n - 1] : 0) +
          (n + 1 < kTerms ? (order + 1) / (2 * order + 3) * panel.terms[n + 1]
                          : 0);
      terms[n] = ((panel.low + panel.high) * terms[n] +
                  (panel.high - panel.low) * shifted) /
                 2;
    }
    if (panel.kind == kCut) {
      add(terms, integrals(panel, block));
    } else {
      add(terms, fixed[panel.kind].get([&] {
        return std::make_unique<Integrals>(integrals(panel, block));
      }));
    }
  }
  std::vector<Complex> values(kBlock);
  for (std::size_t i = 0; i < kBlock; ++i)
    values[i] = {sums[i], sums[kBlock + i]};
  return values;
}

std::vector<Complex> ClaimPanels::growth(std::size_t block) const {
  std::vector<Complex> values = continuous(block, false);
  for (const Atom& atom : claim_->atoms()) {
    for (std::size_t i = 0; i < kBlock; ++i)
      values[i] +=
          atom.mass * expm1(exponent(block * kBlock + i) * (atom.at / period_));
  }
  return values;
}

std::vector<Complex> ClaimPanels::slope(std::size_t block) const {
  std::vector<Complex> values = continuous(block, true);
  const std::vector<Complex> plain = continuous(block, false);
  for (std::size_t i = 0; i < kBlock; ++i) {
    const Complex t = exponent(block * kBlock + i);
    values[i] += plain[i] / t;
    for (const Atom& atom : claim_->atoms())
      values[i] += atom.mass * atom.at / period_ * exp(t * (atom.at / period_));
  }
  return values;
}

double ClaimPanels::envelope(std::size_t block) const {
  if (!broad_) return 1;
  return std::min(
      1.0, 1 - mass_ + std::abs(continuous(block, false).back() + mass_));
}

std::array<double, 2> ClaimPanels::moments() const {
  std::array<double, 2> sums{};
  for (const auto& [low, high, kind, terms] : panels_) {
    sums[0] += (high - low) * terms[0];
    sums[1] +=
        (high - low) * ((low + high) * terms[0] + (high - low) * terms[1] / 3);
  }
  for (const Atom& atom : claim_->atoms()) {
    const double at = std::min(atom.at / period_, 2.0);
    sums = {sums[0] + atom.mass * at, sums[1] + atom.mass * square(at)};
  }
  return sums;
}

}  // namespace nefrisk
