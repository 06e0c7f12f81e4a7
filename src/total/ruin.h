// The probability that capital plus premiums falls below the claims paid. Each
// is found on lattices whose error falls as the square of the step. Two in turn
// are extrapolated, as Richardson's rule has it, and the change from the last
// such value is its error.
#pragma once

#include "numeric/workers.h"
#include "total/table.h"

namespace nefrisk {

// A probability that is off by less than this counts as exact.
inline constexpr double kRuinFloor = 1e-10;

struct Surplus {
  std::vector<double> capitals;  // finite, and at least 0
  double premium;                // of one period
  double periods;
  double aim;  // the relative error to work to

  // The error that will do for a probability. With no end in time, a tilt keeps
  // the digits of the smallest.
  double allowed(double probability) const {
    return std::max(aim * probability, periods < kInf ? kRuinFloor / 2 : kTiny);
  }
};

// At the end of any of a whole number of periods. With X a period's total,
//
//   psi_n(u) = P(X > u + premium) + E[psi_(n-1)(u + premium - X); X <= u +
//   premium].
std::vector<Approximation> ruin_at_ends(const Table& total,
                                        const Surplus& surplus,
                                        Workers& workers);

// At any time, for claims that come at a Poisson `rate`. The premium c is above
// 0, and the periods may be infinite if it is above the mean. With T the time
// of ruin, m(u) = E exp(-delta T) solves Gerber and Shiu's renewal equation
//
//   m(u) = H(u) - the integral up to u of m(u - y) dH(y),
//   H(y) = rate / c times the integral of exp(-rho x) P(Y > y + x) dx,
//
// where rho is the root of Lundberg's equation, c rho (1 - H(0)) = delta, with
// a positive real part. At delta = 0 that is the formula of Pollaczek and
// Khinchine. Otherwise m / delta is a Laplace transform in time, which is
// inverted by Euler summation.
std::vector<Approximation> ruin_at_any_time(const Claim& claim, double rate,
                                            const Surplus& surplus,
                                            Workers& workers);

// Their errors are absolute.
//
// What the two share. values(points, capitals) gives the probabilities from a
// lattice of about so many points up to the largest of those capitals plus
// `reach`. No lattice has more than `most` points.
using RuinLattice = std::function<std::vector<double>(
    std::size_t points, const std::vector<double>& capitals)>;
std::vector<Approximation> extrapolated(const Surplus& surplus, double reach,
                                        std::size_t most,
                                        const RuinLattice& values);
// The polynomial through `size` values from `first` on, at a place among them.
template <class Value>
Value between(const std::vector<Value>& values, std::size_t first,
              std::size_t size, double place) {
  Value sum{};
  for (std::size_t i = 0; i < size; ++i) {
    double weight = 1;
    for (std::size_t j = 0; j < size; ++j) {
      if (j != i)
        weight *= (place - static_cast<double>(first + j)) /
                  (static_cast<double>(i) - static_cast<double>(j));
    }
    sum += weight * values[first + i];
  }
  return sum;
}

}  // namespace nefrisk
