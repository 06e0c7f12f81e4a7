#include "total/ruin.h"

#include <numeric>
#include <utility>

#include "numeric/fft.h"
#include "total/transform.h"

namespace nefrisk {
namespace {

constexpr std::size_t kFirstPoints = 128;
// Capitals share their lattices while the ranges that they need are within this
// factor.
constexpr double kSharedRange = 4;
// The points of a lattice, times the periods: about a second's work.
constexpr double kMostWork = 3e6;
// Totals below this quantile are taken to be at it.
constexpr double kLowest = 1e-10;

// The walk of capital on a lattice. A total less the premium is shared between
// its two nearest points, which keeps its mean. A value is then that at the
// middle of its cell, and is exact for totals that lie on the lattice.
class Walk {
 public:
  Walk(const ClaimLaw& total, const Surplus& surplus) : surplus_(&surplus) {
    const double lowest =
        std::min(total.upper_quantile(1 - kLowest), surplus.premium);
    const double middle = std::min(total.upper_quantile(0.5), surplus.premium);
    gain_ = surplus.premium - lowest;
    // Capital all but never climbs further than its drift and several
    // deviations.
    const double periods = surplus.periods - 1;
    reach = std::min(periods * gain_, periods * (surplus.premium - middle) +
                                          1.5 * std::sqrt(periods) * gain_);
    reach = std::max(reach, 1e-3 * total.upper_quantile(total.tail(0) / 2));
    std::vector<Atom> atoms = total.atoms();
    std::stable_sort(atoms.begin(), atoms.end(),
                     [](Atom a, Atom b) { return a.mass > b.mass; });
    for (const Atom& atom : atoms) {
      if (amounts_.size() < 64)
        amounts_.push_back(std::abs(atom.at - surplus.premium));
    }
    if (total.mass_at(0) > 0)
      amounts_.insert(amounts_.begin(), surplus.premium);
  }

  std::vector<double> values(const ClaimLaw& total, std::size_t points,
                             const std::vector<double>& capitals,
                             Workers& workers) const {
    const double top = capitals[0] + reach;
    const double unit = common_unit(amounts_, top / 20000);
    const double step =
        unit * std::exp2(std::floor(std::log2(
                   (top + gain_) / static_cast<double>(points) / unit)));
    const auto size = static_cast<std::size_t>(top / step) + 4;
    const auto rise = static_cast<std::size_t>(std::ceil(gain_ / step));
    std::size_t length = 2;
    while (length < 2 * size + rise) length *= 2;
    // Element j is the chance that capital falls by more than j - rise steps.
    std::vector<double> falls(size + rise);
    std::vector<Complex> masses(length);
    for (std::size_t j = 0; j < falls.size(); ++j) {
      const double low =
          surplus_->premium +
          (static_cast<double>(j) - static_cast<double>(rise)) * step;
      const double sure = std::clamp(-low, 0.0, step);
      falls[j] =
          (sure + (sure < step ? total.area(low + sure, low + step) : 0)) /
          step;
      masses[j] = (j > 0 ? falls[j - 1] : 1) - falls[j];
    }
    fft(masses, false);
    std::vector<double> ruin(falls.begin() + static_cast<std::ptrdiff_t>(rise),
                             falls.end());
    std::vector<Complex> sums;
    for (double period = 1; period < surplus_->periods; ++period) {
      workers.checkpoint();
      // Past the top, the probability is taken to stay as it is there.
      const double last = ruin.back();
      sums.assign(length, 0);
      for (std::size_t k = 0; k < size; ++k) sums[k] = ruin[k] - last;
      fft(sums, false);
      for (std::size_t m = 0; m < length; ++m)
        sums[m] = times(sums[m], masses[m]);
      fft(sums, true);
      for (std::size_t k = 0; k < size; ++k)
        ruin[k] = last + (1 - last) * falls[k + rise] + sums[k + rise].real();
    }
    // It may jump at a point of the lattice, where it has the value on the
    // right.
    std::vector<double> found;
    for (const double capital : capitals) {
      const double place = capital / step;
      found.push_back(between(ruin, static_cast<std::size_t>(place + 1e-9), 3,
                              place - 0.5));
    }
    return found;
  }

  double reach;

 private:
  const Surplus* surplus_;
  double gain_;                  // the most in one period
  std::vector<double> amounts_;  // that the step should divide
};

}  // namespace

std::vector<Approximation> extrapolated(const Surplus& surplus, double reach,
                                        std::size_t most,
                                        const RuinLattice& values) {
  const std::vector<double>& all = surplus.capitals;
  std::vector<std::size_t> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(
      order.begin(), order.end(),
      [&](std::size_t a, std::size_t b) { return all[a] > all[b]; });
  std::vector<Approximation> found(all.size());
  for (auto first = order.begin(); first != order.end();) {
    std::vector<double> capitals;
    for (auto own = first;
         own != order.end() &&
         kSharedRange * (all[*own] + reach) >= all[*first] + reach;
         ++own)
      capitals.push_back(all[*own]);
    std::vector<double> coarse = values(kFirstPoints, capitals);
    std::vector<double> changes(capitals.size(), kInf);
    bool settled = false;
    for (std::size_t points = 2 * kFirstPoints;
         !settled && (points <= most || points <= 8 * kFirstPoints);
         points *= 2) {
      const std::vector<double> fine = values(points, capitals);
      settled = true;
      for (std::size_t i = 0; i < fine.size(); ++i) {
        Approximation& own = found[first[static_cast<std::ptrdiff_t>(i)]];
        const double value = fine[i] + (fine[i] - coarse[i]) / 3;
        const double change =
            points > 2 * kFirstPoints ? std::abs(value - own.value) : kInf;
        // Two values can agree by chance, so the change before counts too.
        own = {value, std::max(change, std::exchange(changes[i], change) / 16)};
        settled = settled && own.error <= surplus.allowed(value);
      }
      coarse = fine;
    }
    first += static_cast<std::ptrdiff_t>(capitals.size());
  }
  return found;
}

std::vector<Approximation> ruin_at_ends(const Table& total,
                                        const Surplus& surplus,
                                        Workers& workers) {
  if (total.best->tail(surplus.premium) == 0)
    return std::vector<Approximation>(surplus.capitals.size());
  const Walk walk(*total.best, surplus);
  const auto with = [&](const Claim& law) -> RuinLattice {
    return [&](std::size_t points, const std::vector<double>& capitals) {
      return walk.values(*law, points, capitals, workers);
    };
  };
  const auto most =
      static_cast<std::size_t>(kMostWork / (10 + surplus.periods));
  std::vector<Approximation> found =
      extrapolated(surplus, walk.reach, most, with(total.best));
  if (total.raised == total.best) return found;
  const auto best = extrapolated(surplus, walk.reach, 0, with(total.best));
  const auto raised = extrapolated(surplus, walk.reach, 0, with(total.raised));
  for (std::size_t i = 0; i < found.size(); ++i)
    found[i].error += std::abs(raised[i].value - best[i].value);
  return found;
}

}  // namespace nefrisk
