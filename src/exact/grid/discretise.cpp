// A point's mass is E g(Y) for its weight g, which is g(0) plus the integral of
// g' times the claim's tail. So each cell adds to the nearest elements the
// integral of the tail times a polynomial in u, the place within the cell.
#include "exact/grid/discretise.h"

#include "numeric/chebyshev.h"

namespace nefrisk {
namespace {

// Row r is what a cell adds to the element r after its own: the derivative of
// the sum of Lagrange's polynomials for the points above that element's, by
// powers of u.
template <std::size_t N>
using Slopes = std::array<std::array<double, N>, N>;
constexpr Slopes<3> kCubic{{{2, -6, 3}, {5, 6, -6}, {-1, 0, 3}}};
constexpr Slopes<5> kQuintic{{
    {-6, 10, 15, -20, 5},
    {54, -150, 30, 60, -20},
    {94, 150, -120, -60, 30},
    {-26, -10, 90, 20, -20},
    {4, 0, -15, 0, 5},
}};

// Gauss's rule with three points, on a cell.
constexpr std::array<double, 3> kPlaces{0.1127016653792583, 0.5,
                                        0.8872983346207417};
constexpr std::array<double, 3> kWeights{5.0 / 18, 8.0 / 18, 5.0 / 18};

// A shorter run of cells would not repay its polynomial. Where none fits, one
// is tried ever more rarely, down to once in so many cells.
constexpr std::size_t kShortestRun = 16, kLongestWait = 256;
// What a polynomial may miss of the smaller tail, beside rounding.
constexpr double kTolerance = 1e-13;
// A share of the claims that is lost in rounding, however many they are.
constexpr double kFaint = 1e-35;

template <std::size_t N>
class Cells {
 public:
  // The slopes are whole multiples of `unit`.
  Cells(const ClaimLaw& claim, double step, double cap, const Slopes<N>& slopes,
        double unit)
      : claim_(&claim), step_(step), cap_(cap), slopes_(slopes) {
    for (auto& row : slopes_) {
      for (double& coefficient : row) coefficient *= unit;
    }
  }

  // The survival function is followed down to this share of its start.
  std::vector<double> above(double faint) && {
    least_ = faint * claim_->survival(0);
    add_continuous();
    add_atoms();
    return std::move(above_);
  }

 private:
  using Moments = std::array<double, N>;  // of the tail, in u

  double start(std::size_t cell) const {
    return static_cast<double>(cell) * step_;
  }
  static void add_node(Moments& moments, double u, double weight) {
    for (double& moment : moments) {
      moment += weight;
      weight *= u;
    }
  }
  // Those of a tail that is `height` up to u, and then 0.
  static void add_step(Moments& moments, double u, double height) {
    for (std::size_t k = 0; k < N; ++k)
      moments[k] += (height *= u) / static_cast<double>(k + 1);
  }
  Moments shares(const Moments& moments) const {
    Moments own{};
    for (std::size_t r = 0; r < N; ++r) {
      for (std::size_t k = 0; k < N; ++k) own[r] += slopes_[r][k] * moments[k];
    }
    return own;
  }
  void add(std::size_t cell, const Moments& own) {
    if (above_.size() < cell + N) above_.resize(cell + N);
    for (std::size_t r = 0; r < N; ++r) above_[cell + r] += own[r];
  }

  // Most of a survival function is smooth across very many cells. A run of them
  // is read from one polynomial, and the next run is tried twice as long.
  void add_continuous() {
    const auto whole = static_cast<std::size_t>(std::min(cap_ / step_, 1e15));
    std::size_t run = kShortestRun, wait = kShortestRun;
    for (std::size_t cell = 0;
         start(cell) < cap_ && claim_->survival(start(cell)) > least_;) {
      run = std::min(run, whole - std::min(cell, whole));
      if (cell > 0 && run >= kShortestRun && add_run(cell, run)) {
        cell += run;
        run *= 2;
        wait = kShortestRun;
      } else if (run > kShortestRun) {
        run = std::max(run / 3, kShortestRun);
      } else {
        for (const std::size_t end = cell + wait; cell < end; ++cell) {
          if (!add_cell(cell)) return;
        }
        wait = std::min(2 * wait, kLongestWait);
      }
    }
  }

  // False if nothing is left.
  bool add_cell(std::size_t cell) {
    const double low = start(cell);
    if (!(low < cap_)) return false;
    Moments moments{};
    claim_->integrate_survival(
        low, std::min(start(cell + 1), cap_), 0, [&](double y, double weight) {
          add_node(moments, (y - low) / step_, weight / step_);
        });
    if (moments[0] != 0) add(cell, shares(moments));
    return moments[0] > least_;
  }

  // False if no polynomial fits. A survival function is monotone, so it can
  // hide nothing between two nodes.
  bool add_run(std::size_t first, std::size_t count) {
    const double half = static_cast<double>(count) / 2;
    std::vector<double> values(Chebyshev::kNodes);
    for (std::size_t k = 0; k < values.size(); ++k) {
      values[k] = claim_->survival(start(first) +
                                   half * step_ * (1 + Chebyshev::node(k)));
    }
    const Chebyshev curve(values);
    const double tail = values.back() + claim_->atom_tail(start(first + count));
    const double below = 1 - values[0] - claim_->atom_tail(start(first));
    if (!(curve.error() <= tail * (4 * kEpsilon + kTolerance * below)))
      return false;

    std::array<Moments, kPlaces.size()> each{};
    for (std::size_t q = 0; q < each.size(); ++q) {
      add_node(each[q], kPlaces[q], kWeights[q]);
      each[q] = shares(each[q]);
    }
    above_.resize(first + count + N - 1);
    constexpr std::size_t kBatch = 8;
    for (std::size_t done = 0; done < count; done += kBatch) {
      std::array<double, kBatch * kPlaces.size()> at{};
      for (std::size_t i = 0; i < kBatch; ++i) {
        for (std::size_t q = 0; q < each.size(); ++q)
          at[3 * i + q] =
              (static_cast<double>(done + i) + kPlaces[q]) / half - 1;
      }
      at = curve(at);
      for (std::size_t i = 0; i < std::min(kBatch, count - done); ++i) {
        for (std::size_t r = 0; r < N; ++r) {
          above_[first + done + i + r] += each[0][r] * at[3 * i] +
                                          each[1][r] * at[3 * i + 1] +
                                          each[2][r] * at[3 * i + 2];
        }
      }
    }
    return true;
  }

  // From the top down, so that the sum of the masses keeps its accuracy.
  void add_atoms() {
    const std::vector<Atom>& atoms = claim_->atoms();
    if (atoms.empty()) return;
    const auto place = [this](Atom atom) {
      return std::min(atom.at, cap_) / step_;
    };
    Moments level{};
    add_step(level, 1, 1);
    level = shares(level);
    double beyond = 0;
    auto atom = atoms.rbegin();
    for (auto cell = static_cast<std::size_t>(std::ceil(place(*atom)));
         cell-- > 0;) {
      for (std::size_t r = 0; r < N && beyond > 0; ++r)
        above_[cell + r] += beyond * level[r];
      const auto low = static_cast<double>(cell);
      if (atom == atoms.rend() || place(*atom) <= low) continue;
      Moments moments{};
      for (; atom != atoms.rend() && place(*atom) > low; ++atom) {
        add_step(moments, place(*atom) - low, atom->mass);
        beyond += atom->mass;
      }
      add(cell, shares(moments));
    }
  }

  const ClaimLaw* claim_;
  double step_, cap_;
  double least_ = 0;
  Slopes<N> slopes_;
  std::vector<double> above_ = std::vector<double>(N - 1);
};

}  // namespace

std::vector<double> discretise(const ClaimLaw& claim, double step, double cap,
                               bool tilted_up) {
  return Cells<3>(claim, step, cap, kCubic, 1.0 / 6)
      .above(tilted_up ? 0 : kFaint);
}

std::vector<double> discretise_finely(const ClaimLaw& claim, double step,
                                      double cap) {
  return Cells<5>(claim, step, cap, kQuintic, 1.0 / 120).above(kFaint);
}

}  // namespace nefrisk
