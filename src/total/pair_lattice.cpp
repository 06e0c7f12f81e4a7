#include "total/pair_lattice.h"

#include "numeric/fft.h"

namespace nefrisk {
namespace {

// Lagrange's weights for the points -1, 0, 1 and 2, and their derivatives.
std::array<double, 4> cubic(double t) {
  return {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2,
          -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6};
}
std::array<double, 4> cubic_slopes(double t) {
  return {t - t * t / 2 - 1.0 / 3, 1.5 * t * t - 2 * t - 0.5,
          1 + t - 1.5 * t * t, t * t / 2 - 1.0 / 6};
}

// A payment, in steps of a lattice, as a claim grows from y within one cell.
struct Cell {
  Cell(const Payment& payment, double step, double y)
      : start(y), rate(payment.rate_at(y) / step) {
    const double place = payment(y) / step;
    index = static_cast<std::size_t>(place + 1e-9);
    offset = place - static_cast<double>(index);
  }
  double end() const { return rate > 0 ? start + (1 - offset) / rate : kInf; }
  double at(double y) const { return offset + (y - start) * rate; }

  double start, rate, offset;
  std::size_t index;
};

}  // namespace

// Aliasing in C is damped by exp(-15), and rounding grows by exp(6) at most.
PairLattice::PairLattice(const Lattice& lattice, double step, double reach)
    : lattice_(&lattice),
      step_(step),
      last_(static_cast<std::int64_t>(reach / step + 1e-9)) {
  while (static_cast<double>(points_) < 2.5 * reach / step) points_ *= 2;
  damping_ = 15 / static_cast<double>(points_);
  const auto length = static_cast<double>(lattice.frequencies());
  for (std::size_t m = 0; m < lattice.frequencies(); ++m) {
    live_.push_back(m);
    roots_.push_back(
        std::polar(1.0, -2 * kPi * static_cast<double>(m) / length));
  }
}

// A point's mass is E g(Y) for its weight g, and that is g(0) plus the integral
// of g' times the claim's tail.
std::vector<std::vector<double>> PairLattice::discretise(const ClaimLaw& claim,
                                                         const Payment& r,
                                                         const Payment& c,
                                                         double cap) const {
  const auto cells = static_cast<std::size_t>(cap / lattice_->step() + 1e-9);
  std::vector<double> knots = r.knots();
  for (const double knot : c.knots()) knots.push_back(knot);
  knots.push_back(kInf);
  std::sort(knots.begin(), knots.end());
  std::vector<std::vector<double>> masses;
  for (double y = 0; claim.tail(y) > 0;) {
    const Cell across(r, lattice_->step(), y);
    const Cell up(c, step_, y);
    const double end =
        std::min({across.end(), up.end(),
                  *std::upper_bound(knots.begin(), knots.end(), y)});
    if (end == kInf || across.index >= cells ||
        static_cast<std::int64_t>(up.index) > last_ + 4)
      break;
    if (masses.size() < up.index + 4)
      masses.resize(up.index + 4, std::vector<double>(cells + 3));
    claim.integrate(y, end, [&](double at, double weight) {
      const auto of_r = cubic(across.at(at));
      const auto of_c = cubic(up.at(at));
      const auto by_r = cubic_slopes(across.at(at));
      const auto by_c = cubic_slopes(up.at(at));
      for (std::size_t j = 0; j < 4; ++j) {
        for (std::size_t i = 0; i < 4; ++i) {
          masses[up.index + j][across.index + i] +=
              weight *
              (across.rate * by_r[i] * of_c[j] + up.rate * by_c[j] * of_r[i]);
        }
      }
    });
    y = std::max(end, std::nextafter(y, kInf));
  }
  return masses;
}

Spectrum PairLattice::claim_bound(const ClaimLaw& claim, const Payment& r,
                                  const Payment& c, double cap) const {
  const auto masses = discretise(claim, r, c, cap);
  Spectrum bound(lattice_->frequencies(), masses.empty() ? 0.0 : -1.0);
  for (std::size_t j = 0; j < masses.size(); ++j) {
    const Spectrum row = lattice_->transform(masses[j], -1);
    for (std::size_t m = 0; m < row.size(); ++m)
      bound[m] += std::sqrt(squared_size(row[m] + (j == 1 ? 1.0 : 0.0)));
  }
  for (Complex& value : bound) value = std::min(value.real(), 0.0);
  return bound;
}

Spectrum PairLattice::claim_growth(const ClaimLaw& claim, const Payment& r,
                                   const Payment& c, double cap) const {
  const auto masses = discretise(claim, r, c, cap);
  Spectrum growth(size());
  for (std::size_t j = 0; j < masses.size(); ++j) {
    const Spectrum row = lattice_->transform(masses[j], -1);
    const double damped = std::exp(damping_ * (1 - static_cast<double>(j)));
    for (std::size_t i = 0; i < live_.size(); ++i)
      growth[i * points_ + (j + points_ - 1) % points_] +=
          damped * row[live_[i]];
  }
  fft(growth, false, points_);
  return growth;
}

Spectrum PairLattice::power(double amount) const {
  const double place = amount / lattice_->step();
  const double first = std::floor(place + 1e-9);
  const std::array<double, 4> weights =
      cubic(place - first < 1e-9 ? 0 : place - first);
  Spectrum powers(roots_.size());
  for (std::size_t i = 0; i < weights.size(); ++i) {
    if (weights[i] == 0) continue;
    const double index = first - 1 + static_cast<double>(i);
    const Complex base = weights[i] * exp(lattice_->exponent(0) * index);
    const auto turn =
        static_cast<std::size_t>(static_cast<std::int64_t>(index));
    for (std::size_t m = 0; m < powers.size(); ++m)
      powers[m] += times(base, roots_[(turn * m) & (roots_.size() - 1)]);
  }
  return powers;
}

void PairLattice::add_slices(
    Spectrum transform, Spectrum& sum,
    const std::function<Spectrum(double c)>& weights) const {
  fft(transform, true, points_);
  const auto below = std::min<std::int64_t>(8, last_ / 2 + 1);
  for (std::int64_t j = -below; j <= last_; ++j) {
    const Spectrum own = weights(static_cast<double>(j) * step_);
    const double undamped = std::exp(damping_ * static_cast<double>(j));
    const std::size_t place = static_cast<std::size_t>(j) & (points_ - 1);
    for (std::size_t i = 0; i < live_.size(); ++i)
      sum[live_[i]] +=
          undamped * times(transform[i * points_ + place], own[live_[i]]);
  }
}

}  // namespace nefrisk
