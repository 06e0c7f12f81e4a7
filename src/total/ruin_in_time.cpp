// Ruin at any time; see ruin.h.
#include <utility>

#include "numeric/fft.h"
#include "total/ruin.h"

namespace nefrisk {
namespace {

// The real part of delta, times twice the horizon. Aliasing is exp(-this), and
// rounding grows by its root.
constexpr double kDamping = 25;
// The partial sums that Euler's mean takes; and the terms before them, at first
// and at most.
constexpr std::size_t kEuler = 12, kFirstTerms = 16, kMostTerms = 1024;
// The points of a lattice, times the values of delta: about a second's work.
constexpr double kMostWork = 1.5e6;
// Off the lattice, each cell of a claim's tail is this much wider than the
// last.
constexpr double kWidening = 1.02;

// The straight line that is closest to a claim's tail on a cell.
struct Cell {
  Cell(const ClaimLaw& claim, double low, double wide) : width(wide) {
    claim.integrate(low, low + width, [&](double y, double weight) {
      mean += weight / width;
      rise += 12 * weight / width * ((y - low) / width - 0.5);
    });
  }
  double width, mean = 0, rise = 0;
};

// Over s from 0 to 1: the integrals of exp(-z s) and of (1 - exp(-z s)) / z,
// each times 1 and times s - 1/2.
struct Weights {
  explicit Weights(Complex z) : decay(std::exp(-z)) {
    if (std::norm(z) > 0.25) {
      level = (1.0 - decay) / z;
      slope = (level - decay) / z - level / 2.0;
      rest_level = (1.0 - level) / z;
      rest_slope = -slope / z;
      return;
    }
    Complex term = 1;  // (-z)^(n - 1) / n!
    for (double n = 1; std::norm(term) > 1e-34; ++n) {
      rest_level += term / (n + 1);
      rest_slope += term * n / (2 * (n + 1) * (n + 2));
      term *= -z / (n + 1);
    }
    level = 1.0 - z * rest_level;
    slope = -z * rest_slope;
  }
  Complex decay, level, slope, rest_level, rest_slope;
};

// The integral of exp(-rho x) P(Y > from + x), as far as `reach`.
class TailTransform {
 public:
  TailTransform(const ClaimLaw& claim, double from, double first,
                double reach) {
    double width = first;
    for (double x = 0; x < reach && claim.tail(from + x) > 0;
         x += width, width *= kWidening)
      cells_.emplace_back(claim, from + x, width);
  }
  Complex operator()(Complex rho) const {
    Complex sum = 0, decay = 1;
    for (auto cell = cells_.begin();
         cell != cells_.end() && std::norm(decay) > 1e-60; ++cell) {
      const Weights own(rho * cell->width);
      sum += decay * cell->width *
             (cell->mean * own.level + cell->rise * own.slope);
      decay *= own.decay;
    }
    return sum;
  }

 private:
  std::vector<Cell> cells_;
};

class Renewal {
 public:
  Renewal(const ClaimLaw& claim, double rate, const Surplus& surplus,
          Workers& workers)
      : scale(claim.upper_quantile(claim.tail(0) / 2)),
        claim_(&claim),
        rate_(rate),
        horizon_(surplus.periods),
        premium_(surplus.premium),
        workers_(&workers) {
    if (horizon_ == kInf) {
      roots_.emplace_back(0);
      return;
    }
    // By then, exp(-rho x) has died away.
    reach_ = 4 * premium_ * horizon_;
    whole_.emplace(claim, 0, first_width(), reach_);
  }

  // Adds terms until the sums for these capitals settle, and gives their
  // errors.
  std::vector<double> settle_terms(const Surplus& surplus) {
    std::vector<double> errors(surplus.capitals.size());
    if (horizon_ == kInf) return errors;
    for (terms_ = kFirstTerms;; terms_ *= 2) {
      find_roots(2 * terms_ + kEuler + 1);
      const auto with = [&](std::size_t terms) {
        const std::size_t kept = std::exchange(terms_, terms);
        auto found = extrapolated(surplus, scale, 0,
                                  [&](std::size_t points, const auto& own) {
                                    return values(points / 2, own);
                                  });
        terms_ = kept;
        return found;
      };
      const auto fewer = with(terms_), more = with(2 * terms_);
      bool settled = true;
      for (std::size_t i = 0; i < errors.size(); ++i) {
        errors[i] =
            std::abs(more[i].value - fewer[i].value) + std::exp(-kDamping);
        settled = settled && !(errors[i] > surplus.allowed(more[i].value));
      }
      if (settled || 2 * terms_ >= kMostTerms) return errors;
    }
  }
  std::size_t most_points() const {
    return static_cast<std::size_t>(
        kMostWork / static_cast<double>(horizon_ < kInf ? terms_ + kEuler : 4));
  }

  std::vector<double> values(std::size_t points,
                             const std::vector<double>& capitals) const {
    const double step = (capitals[0] + scale) / static_cast<double>(points - 4);
    const double top = step * static_cast<double>(points);
    std::vector<Cell> cells;
    cells.reserve(points);
    for (std::size_t k = 0; k < points; ++k)
      cells.emplace_back(*claim_, step * static_cast<double>(k), step);
    std::optional<TailTransform> beyond;
    if (horizon_ < kInf) beyond.emplace(*claim_, top, first_width(), reach_);
    const std::size_t terms = beyond ? terms_ + kEuler + 1 : 1;
    std::vector<std::vector<Complex>> each(terms);
    workers_->run(terms, [&](std::size_t k) {
      const auto all =
          solve(cells, roots_[k],
                beyond ? (*beyond)(roots_[k]) : claim_->moment(1, top));
      for (const double capital : capitals) {
        const double place = capital / step;
        each[k].push_back(between(
            all, static_cast<std::size_t>(std::max(place - 1, 0.0)), 4, place));
      }
    });
    std::vector<double> sums(capitals.size());
    // A term counts by the share of Euler's partial sums that hold it.
    double share = 1, last = std::ldexp(1, -static_cast<int>(kEuler));
    for (std::size_t k = 0; k < terms; ++k) {
      const double weight = (k % 2 == 0 ? 1 : -1) * (k == 0 ? 0.5 : share) *
                            std::exp(kDamping / 2) / horizon_;
      for (std::size_t i = 0; i < sums.size(); ++i)
        sums[i] += beyond ? weight * (each[k][i] / delta(k)).real()
                          : each[k][i].real();
      if (k < terms_) continue;
      share -= last;
      last *= static_cast<double>(terms_ + kEuler - k) /
              static_cast<double>(k - terms_ + 1);
    }
    return sums;
  }

  const double scale;  // a typical claim

 private:
  Complex delta(std::size_t k) const {
    return Complex(kDamping, 2 * kPi * static_cast<double>(k)) / (2 * horizon_);
  }
  // Narrow beside a claim, and beside 1 / |rho|.
  double first_width() const {
    return 0.02 * std::min(scale, premium_ / (2 * rate_ +
                                              std::abs(delta(kMostTerms))));
  }

  // The first is real. Each other is found by the secant method, from the last.
  void find_roots(std::size_t count) {
    const auto side = [this](Complex rho) {
      return rho * (premium_ - rate_ * (*whole_)(rho));
    };
    if (roots_.empty()) {
      const double least = std::log(delta(0).real() / premium_);
      roots_.emplace_back(std::exp(find_root(
          [&](double at) {
            return side(std::exp(at)).real() - delta(0).real();
          },
          least, 1, least, 700, 1e-15)));
    }
    while (roots_.size() < count) {
      workers_->checkpoint();
      const Complex goal = delta(roots_.size());
      Complex before = roots_.back(), miss = delta(roots_.size() - 1) - goal;
      Complex rho = roots_.size() > 1 ? 2.0 * before - roots_.end()[-2]
                                      : before * Complex(1, 1e-3);
      for (int i = 0; i < 60 && std::abs(rho - before) > 1e-14 * std::abs(rho);
           ++i) {
        rho.real(std::max(rho.real(), goal.real() / premium_));
        const Complex now = side(rho) - goal;
        if (now == miss) break;
        const Complex move = now * (rho - before) / (miss - now);
        before = std::exchange(rho, rho + move);
        miss = now;
      }
      roots_.push_back(rho);
    }
  }

  // m at the start of each cell, where it is taken to be linear on each.
  // `beyond` is the integral in H at the end of the last.
  std::vector<Complex> solve(const std::vector<Cell>& cells, Complex rho,
                             Complex beyond) const {
    const std::size_t size = cells.size();
    const double factor = rate_ / premium_ * cells[0].width;
    const Weights own(rho * cells[0].width);
    std::vector<Complex> given(4 * size), kernel(4 * size), near(size);
    Complex after = rate_ / premium_ * beyond;
    for (std::size_t k = size; k-- > 0;) {
      const Cell& cell = cells[k];
      const Complex mean =
          after * own.level +
          factor * (cell.mean * own.rest_level + cell.rise * own.rest_slope);
      given[k] = after * own.decay +
                 factor * (cell.mean * own.level + cell.rise * own.slope);
      kernel[k] = near[k] = given[k] - mean;
      if (k + 1 < size) kernel[k + 1] += mean - after;
      after = given[k];
    }
    const double tilt =
        level_tilt(kernel, size) - 6 / static_cast<double>(size);
    for (std::size_t k = 0; k < size; ++k) {
      const double growth = std::exp(tilt * static_cast<double>(k));
      given[k] = (given[k] - near[k] * after) * growth;
      kernel[k] *= growth;
    }
    fft(given, false);
    fft(kernel, false);
    for (std::size_t m = 0; m < given.size(); ++m) {
      const Complex rest = 1.0 - kernel[m];
      given[m] = times(given[m], std::conj(rest)) / squared_size(rest);
    }
    fft(given, true);
    given.resize(size);
    for (std::size_t k = 0; k < size; ++k)
      given[k] *= std::exp(-tilt * static_cast<double>(k));
    return given;
  }

  // The tilt at which the kernel's sizes add up to 1. The tilted solution then
  // neither dies away nor grows, so small probabilities keep their digits.
  static double level_tilt(const std::vector<Complex>& kernel,
                           std::size_t size) {
    const auto length = static_cast<double>(size);
    std::vector<double> sizes(size);
    for (std::size_t k = 0; k < size; ++k)
      sizes[k] = std::sqrt(squared_size(kernel[k]));
    return find_root(
               [&](double tilt) {
                 const double growth = std::exp(tilt / length);
                 double sum = 0;
                 for (std::size_t k = size; k-- > 0;)
                   sum = sum * growth + sizes[k];
                 return std::log(sum);
               },
               0, 2, 0, 500, 0.05) /
           length;
  }

  const ClaimLaw* claim_;
  double rate_, horizon_, premium_;
  Workers* workers_;
  double reach_ = kInf;
  std::optional<TailTransform> whole_;
  std::vector<Complex> roots_;
  std::size_t terms_ = 0;
};

}  // namespace

std::vector<Approximation> ruin_at_any_time(const Claim& claim, double rate,
                                            const Surplus& surplus,
                                            Workers& workers) {
  if (claim->tail(0) == 0)
    return std::vector<Approximation>(surplus.capitals.size());
  Renewal renewal(*claim, rate, surplus, workers);
  const std::vector<double> errors = renewal.settle_terms(surplus);
  std::vector<Approximation> found =
      extrapolated(surplus, renewal.scale, renewal.most_points(),
                   [&](std::size_t points, const auto& capitals) {
                     return renewal.values(points, capitals);
                   });
  for (std::size_t i = 0; i < found.size(); ++i) found[i].error += errors[i];
  return found;
}

}  // namespace nefrisk
