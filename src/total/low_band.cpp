#include "total/low_band.h"

#include <utility>

#include "claim/layer.h"
#include "exact/grid/discretise.h"

namespace nefrisk {
namespace {

// What a rule for a shock may leave out, at each end.
constexpr double kNeglected = 1e-13;
// A part's amounts are weighted by exp(kNudge S_j / top), and by its inverse,
// for a central difference. Its error and its rounding are then both near 1e-9.
constexpr double kNudge = 2e-4;
// A cell of a claim costs about as much as 1.5 of the frequencies of a lattice.
constexpr double kCellWork = 1.5;

// Where the band's frequency m lies among `all` of a lattice.
std::size_t place_of(std::size_t m, std::size_t size, std::size_t all) {
  return 2 * m < size ? m : all - size + m;
}

void append_growth(const Lattice& lattice, const std::vector<double>& above,
                   std::size_t size, Spectrum& growth) {
  const Spectrum sums = lattice.transform(above, -2);
  for (std::size_t m = 0; m < size; ++m) {
    const std::size_t place = place_of(m, size, sums.size());
    growth.push_back(times(sums[place], lattice.growth()[place]));
  }
}

// `blocks` gives the leaf's values from a part and its claim on the lattice.
template <class Blocks>
Spectrum growth_of(const Tree& tree, const LowBand& band,
                   const Lattice& lattice, int fineness, double size,
                   Workers& workers, double& work, Blocks blocks) {
  Transforms request{{},        &workers, kNeglected, fineness, lattice.step(),
                     band.blur, size};
  const double cap =
      std::ceil(1.05 * band.top / lattice.step()) * lattice.step();
  request.leaf = [&](const Claim& claim, std::size_t part,
                     const Payments& own) {
    const Claim law = own[0] == Payment() ? claim : paid(claim, own[0]);
    const std::vector<double> above =
        discretise_finely(*law, lattice.step(), cap);
    request.work += kCellWork * static_cast<double>(above.size()) +
                    static_cast<double>(lattice.frequencies()) / 8 + size / 8;
    return blocks(part, above);
  };
  Spectrum growth =
      std::move(tree->log_transforms(request, {Payment()}, {1})[0]);
  complex_expm1(growth);
  work += request.work;
  return growth;
}

}  // namespace

Complex LowBand::frequency(std::size_t m) const {
  const double turns = static_cast<double>(m) + 0.25 -
                       (2 * m < size ? 0 : static_cast<double>(size));
  return {-kDamping / top, -4 * kPi * turns / period()};
}

Lattice LowBand::lattice(int fineness, double more_tilt) const {
  std::size_t points = 64;
  while (points < 2 * size + 4) points *= 2;
  return {more_tilt - kDamping / top, period(), points << fineness};
}

Spectrum LowBand::growth(const Tree& tree, int fineness, Workers& workers,
                         double& work) const {
  const Lattice fine = lattice(fineness);
  return growth_of(tree, *this, fine, fineness, static_cast<double>(size),
                   workers, work, [&](std::size_t /*part*/, const auto& above) {
                     Spectrum own;
                     append_growth(fine, above, size, own);
                     return own;
                   });
}

// Blocks 2 j and 2 j + 1 have the claims of part j nudged up and down.
std::vector<Spectrum> LowBand::shares(const Tree& tree, int fineness,
                                      Workers& workers, double& work) const {
  const std::size_t parts = tree->traits().last_part + 1;
  const double nudge = kNudge / top;
  const Lattice fine = lattice(fineness);
  const std::array<Lattice, 2> nudged{lattice(fineness, nudge),
                                      lattice(fineness, -nudge)};
  const Spectrum blocks = growth_of(
      tree, *this, fine, fineness, static_cast<double>(2 * parts * size),
      workers, work, [&](std::size_t part, const auto& above) {
        Spectrum plain, own;
        append_growth(fine, above, size, plain);
        for (std::size_t block = 0; block < 2 * parts; ++block) {
          if (block / 2 == part) {
            append_growth(nudged[block % 2], above, size, own);
          } else {
            own.insert(own.end(), plain.begin(), plain.end());
          }
        }
        return own;
      });
  std::vector<Spectrum> all(parts, Spectrum(size));
  for (std::size_t j = 0; j < parts; ++j) {
    for (std::size_t m = 0; m < size; ++m) {
      all[j][m] = (blocks[2 * j * size + m] - blocks[(2 * j + 1) * size + m]) /
                  (2 * nudge);
    }
  }
  return all;
}

LowBand::Values LowBand::invert(const Spectrum& transform) const {
  const Lattice coarse = lattice(0);
  Spectrum padded(coarse.frequencies());
  double squares = 0;
  for (std::size_t m = 0; m < size; ++m) {
    const Complex value = transform[m] / coarse.step();
    padded[place_of(m, size, padded.size())] = value;
    squares += squared_size(value / static_cast<double>(padded.size()));
  }
  const Lattice::Sequence damped(coarse, std::move(padded), 0, top);
  Values found{{}, coarse.step(), 16 * kEpsilon * std::sqrt(squares)};
  const double undamped = std::exp(kDamping);
  for (std::int64_t k = 0; static_cast<double>(k) * found.step <= top; ++k)
    found.values.push_back(damped[k] * undamped);
  return found;
}

// The series of each E[S_j; S <= x] is tapered, and doubled until it settles.
std::vector<Approximation> smooth_shares(const Tree& tree, double x,
                                         Workers& workers) {
  constexpr double kAim = 2e-6, kMostWork = 2e6;
  const std::vector<double> means =
      ShockedSegments(tree->sketch(Payment(), false)).part_means();
  std::vector<Approximation> shares(means.size());
  double work = 0;
  for (int round = 0; round < 8 && work < kMostWork; ++round) {
    const LowBand band{1.5 * x, std::size_t{126} << round, 0};
    const auto spectra = band.shares(tree, 1 + round / 3, workers, work);
    std::vector<double> beyond = means;
    for (std::size_t m = 0; m < band.size; ++m) {
      const Complex t = band.frequency(m);
      const double place = t.imag() / band.frequency(band.size / 2).imag();
      const Complex weight = 2 / band.period() / t *
                             exp(-t * x - 30 * std::pow(std::abs(place), 8));
      for (std::size_t j = 0; j < beyond.size(); ++j)
        beyond[j] += times(spectra[j][m], weight).real();
    }
    double sum = 0, change = 0;
    for (const double own : beyond) sum += own;
    for (std::size_t j = 0; j < beyond.size(); ++j) {
      change = std::max(change, std::abs(beyond[j] / sum - shares[j].value));
      shares[j].value = beyond[j] / sum;
    }
    for (Approximation& share : shares)
      share.error = sum < kInf ? change : kInf;
    if (!(change > kAim)) break;
  }
  return shares;
}

}  // namespace nefrisk
