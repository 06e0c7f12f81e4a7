#include "exact/grid/lattice.h"

#include <utility>

#include "exact/grid/discretise.h"
#include "numeric/fft.h"

namespace nefrisk {
namespace {

std::size_t fold(std::int64_t index, std::size_t length) {
  return static_cast<std::size_t>(index) & (length - 1);
}

constexpr std::size_t kRun = 32;

// exp(start + k step) for k = 0, 1, ..., with one exponential for each run.
class Powers {
 public:
  Powers(Complex start, Complex step)
      : start_(start),
        step_(step),
        run_(std::abs(step.real()) < 0.5 ? kRun : 1) {
    for (std::size_t i = 0; i < run_; ++i)
      within_[i] = exp(step * static_cast<double>(i));
  }
  // k must not fall from one call to the next.
  Complex operator()(std::size_t k) {
    if (k >= end_) {
      end_ = k + run_;
      base_ = exp(start_ + step_ * static_cast<double>(k));
    }
    return times(base_, within_[k + run_ - end_]);
  }

 private:
  Complex start_, step_, base_;
  std::size_t run_;
  std::size_t end_ = 0;
  std::array<Complex, kRun> within_{};
};

}  // namespace

Lattice::Lattice(double tilt, double period, std::size_t points)
    : step_(period / static_cast<double>(points)),
      tilt_(tilt),
      growth_(points / 2) {
  // (1 + a)(1 + b) - 1, from the end of each run that is nearer frequency 0.
  const std::size_t size = growth_.size();
  const std::size_t run = size < 2 * kRun ? 1 : kRun;
  std::array<Complex, kRun> turns{};
  for (std::size_t i = 1; i < run; ++i)
    turns[i] = expm1(Complex(
        0, -2 * kPi * static_cast<double>(i) / static_cast<double>(size)));
  for (std::size_t first = 0; first < size; first += run) {
    const bool negative = 2 * first >= size;
    const std::size_t from = negative ? first + run - 1 : first;
    const Complex a = expm1(exponent(from));
    for (std::size_t i = 0; i < run; ++i) {
      const Complex b = negative ? std::conj(turns[i]) : turns[i];
      growth_[negative ? from - i : from + i] = a + b + times(a, b);
    }
  }
}

Complex Lattice::exponent(std::size_t frequency) const {
  const auto length = static_cast<double>(frequencies());
  // The upper half stands for negative frequencies.
  const double turns = static_cast<double>(frequency) -
                       (2 * frequency > frequencies() ? length : 0) + 0.25;
  return {tilt_ * step_, -2 * kPi * turns / length};
}

Spectrum Lattice::transform(const std::vector<double>& values,
                            std::int64_t first) const {
  Spectrum folded(frequencies());
  const Complex base = exponent(0);
  Powers power(base * static_cast<double>(first), base);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i] != 0)
      folded[fold(first + static_cast<std::int64_t>(i), folded.size())] +=
          values[i] * power(i);
  }
  fft(folded, false);
  return folded;
}

Spectrum Lattice::claim_growth(const ClaimLaw& claim, double cap) const {
  Spectrum growth = transform(discretise(claim, step_, cap, tilt_ > 0), -1);
  for (std::size_t m = 0; m < growth.size(); ++m) growth[m] *= growth_[m];
  return growth;
}

Lattice::Sequence::Sequence(const Lattice& lattice, Spectrum spectrum,
                            double low, double x) {
  constexpr std::int64_t kMargin = 20;
  first_ = static_cast<std::int64_t>(low / lattice.step_) - kMargin;
  const auto last = static_cast<std::int64_t>(x / lattice.step_) + kMargin;
  fft(spectrum, true);
  const Complex base = lattice.exponent(0);
  Powers untilt(lattice.tilt_ * x - base * static_cast<double>(first_), -base);
  values_.resize(
      static_cast<std::size_t>(std::max<std::int64_t>(last - first_ + 1, 0)));
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const std::size_t place =
        fold(first_ + static_cast<std::int64_t>(i), spectrum.size());
    values_[i] = times(spectrum[place], untilt(i)).real();
  }
}

}  // namespace nefrisk
