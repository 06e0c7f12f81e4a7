#include "total/octaves.h"

#include <utility>

namespace nefrisk {
namespace {

// In the logarithm of the amount: the width of an octave, and how far the edge
// of its window reaches.
constexpr double kOctave = 0.75;
constexpr double kEdgeReach = 7.5 * Octaves::kEdge;
// The band's size, times the deviation of edge and factor together. What lies
// outside the band is then damped by exp(-31).
constexpr double kBand = 12.75;

// A premium is a small difference of a mean and a limited mean, so both must
// come from the same tails, also where those are a table's.
std::vector<double> integrated_means(const Tree& total) {
  if (total->traits().covered) return {total->paid_mean(Payment()).value};
  const ShockedSegments flat(total);
  std::vector<double> means(flat.parts.back() + 1);
  for (std::size_t j = 0; j < flat.parts.size(); ++j) {
    const Segment& s = flat.segments[j];
    means[flat.parts[j]] += s.count->mean() * s.claim->moment(1, 0);
  }
  return means;
}

}  // namespace

Octaves::Octaves(Factor shock, Tree tree, double log_none)
    : factor(std::move(shock)),
      total(std::move(tree)),
      part_means(integrated_means(total)),
      log_zero(log_none),
      sketch_(total->sketch(Payment(), true)->cumulants()) {}

const Octaves::Sample& Octaves::sample(int octave, int fineness, bool shares,
                                       Workers& workers) {
  const std::array<int, 3> key{octave, fineness, shares ? 1 : 0};
  if (const auto kept = samples_.find(key); kept != samples_.end())
    return kept->second;
  return samples_[key] = make(octave, fineness, shares, workers);
}

double Octaves::start(int octave) const { return origin() + kOctave * octave; }

int Octaves::octave_of(double log_amount) const {
  return static_cast<int>(std::floor((log_amount - origin()) / kOctave));
}

// Either the bulk of claims goes that far, or one claim does.
double Octaves::typical(double tail) const {
  const ShockedSegments flat(total->sketch(Payment(), false));
  const auto excess = [&](double log_amount) {
    double claims = kTiny;
    for (std::size_t j = 0; j < flat.segments.size(); ++j) {
      const Segment& s = flat.segments[j];
      claims += flat.weights[j] * s.count->mean() *
                s.claim->tail(std::exp(log_amount));
    }
    return std::asinh(std::log(tail / claims));
  };
  const double claim =
      std::exp(find_root(excess, origin(), 1, -600, 600, 0.05));
  const double score = std::sqrt(std::max(-2 * std::log(tail) - 3, 0.0));
  return sketch_[0] + std::max(claim, score * std::sqrt(sketch_[1]));
}

Octaves::Sample Octaves::make(int octave, int fineness, bool shares,
                              Workers& workers) const {
  const double low = start(octave), high = start(octave + 1);
  const double sharpness = std::hypot(1 / factor.width(), 1 / kEdge);
  const LowBand band{std::exp(high + kEdgeReach),
                     2 * static_cast<std::size_t>(kBand * sharpness / 2),
                     factor.width()};
  Sample sample;
  std::vector<Spectrum> spectra;
  if (shares) {
    spectra = band.shares(total, fineness, workers, sample.work);
  } else {
    spectra.assign(2, band.growth(total, fineness, workers, sample.work));
  }
  for (std::size_t i = 0; i < spectra.size(); ++i) {
    // Dividing by -t integrates from 0.
    for (std::size_t m = 0; m < band.size; ++m) {
      const Complex t = band.frequency(m);
      spectra[i][m] /= shares ? -t : i == kTail ? t : -t * t;
    }
    sample.curves.push_back(band.invert(spectra[i]));
  }
  const double step = sample.curves[0].step;
  sample.first =
      static_cast<std::size_t>(std::exp(low - kEdgeReach) / step) + 1;
  const auto edge = [](double gap) {
    return std::erfc(gap / kEdge / std::sqrt(2.0)) / 2;
  };
  for (std::size_t k = sample.first; k < sample.curves[0].values.size(); ++k) {
    const double y = static_cast<double>(k) * step;
    const double at = sample.logs.emplace_back(std::log(y));
    sample.weights.push_back((edge(at - high) - edge(at - low)) * step / y);
    sample.growths.push_back(std::exp(LowBand::kDamping * y / band.top));
  }
  return sample;
}

}  // namespace nefrisk
