#include "random/complex_lanes.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "numeric/log_space.h"
#include "random/lanes.h"
#include "random/vectors.h"

namespace nefrisk {
namespace {

// Values are taken apart into real numbers so many at a time.
constexpr std::size_t kBlock = 128;
using Block = std::array<double, kBlock>;

// 1, -1 / d(first + 2), 1 / d(first + 4), ..., where d(n) is n! or else n.
template <std::size_t N>
constexpr std::array<double, N> series(int first, bool factorial) {
  std::array<double, N> terms{1};
  for (std::size_t k = 1; k < N; ++k) {
    const double n = first + 2 * static_cast<double>(k);
    terms[k] =
        factorial ? -terms[k - 1] / (n * (n - 1)) : (k % 2 == 0 ? 1 : -1) / n;
  }
  return terms;
}

// The sum of terms[k] x^(2 k), as two chains that the processor can overlap.
template <class Reals, std::size_t N>
[[gnu::always_inline]] inline void in_squares(
    const std::array<double, N>& terms, const Reals& x, Reals& sum) {
  const Reals second = x * x, fourth = second * second;
  Reals even = Reals{} + terms[N - 2], odd = Reals{} + terms[N - 1];
#pragma GCC unroll 10
  for (std::size_t k = N - 2; k > 0; k -= 2) {
    even = even * fourth + terms[k - 2];
    odd = odd * fourth + terms[k - 1];
  }
  sum = even + second * odd;
}

// From angles y, gives sin y in their place, and 1 - cos y. Whole turns are
// taken off, Taylor's series serve for a quarter of the rest, and that is
// doubled twice.
struct Turn {
  template <class V>
  [[gnu::always_inline]] static void run(double* angles, double* versines,
                                         std::size_t size) {
    using Reals = typename V::Reals;
    // Half of pi in two parts. Whole multiples of the first are exact.
    constexpr double kHigh = 0x1.921fb544p0, kLow = 0x1.0b4611a626331p-34;
    constexpr double kRounder = 0x1.8p52;
    constexpr auto kSine = series<10>(1, true), kCosine = series<10>(0, true);
    for (std::size_t i = 0; i < size; i += V::kWidth) {
      Reals x, sine, cosine;
      std::memcpy(&x, angles + i, sizeof x);
      const Reals turns = (x * (0.5 / kPi) + kRounder) - kRounder;
      x = (0.25 * x - turns * kHigh) - turns * kLow;
      // An angle past 1e16 has no digit left.
      x = x * x > 1.0 ? Reals{} : x;
      in_squares(kSine, x, sine);
      in_squares(kCosine, x, cosine);
      sine *= x;
      const Reals half = 4 * sine * cosine;  // twice the sine of y / 2
      x = half * (1 - 2 * sine * sine);
      std::memcpy(angles + i, &x, sizeof x);
      x = 0.5 * half * half;
      std::memcpy(versines + i, &x, sizeof x);
    }
  }
};

// Replaces y by the angle of x + i y. That is within pi / 8 of a multiple of
// pi / 4, and Taylor's series gives the rest.
struct Angle {
  template <class V>
  [[gnu::always_inline]] static void run(const double* xs, double* ys,
                                         std::size_t size) {
    using Reals = typename V::Reals;
    constexpr double kTanEighth = 0.41421356237309503;
    constexpr auto kTerms = series<20>(1, false);
    for (std::size_t i = 0; i < size; i += V::kWidth) {
      Reals x, y, angle;
      std::memcpy(&x, xs + i, sizeof x);
      std::memcpy(&y, ys + i, sizeof y);
      const Reals across = x < 0.0 ? -x : x, up = y < 0.0 ? -y : y;
      const Reals low = up < across ? up : across;
      const Reals high = (up < across ? across : up) + kTiny;
      const auto diagonal = low > kTanEighth * high;
      const Reals ratio =
          (diagonal ? low - high : low) / (diagonal ? low + high : high);
      in_squares(kTerms, ratio, angle);
      angle *= ratio;
      angle = diagonal ? kPi / 4 + angle : angle;
      angle = up > across ? kPi / 2 - angle : angle;
      angle = x < 0.0 ? kPi - angle : angle;
      angle = y < 0.0 ? -angle : angle;
      std::memcpy(ys + i, &angle, sizeof angle);
    }
  }
};

// Calls work(values, size, padded), where `padded` makes up whole vectors.
template <class Work>
void in_blocks(Spectrum& values, Work work) {
  for (std::size_t first = 0; first < values.size(); first += kBlock) {
    const std::size_t size = std::min(kBlock, values.size() - first);
    work(&values[first], size, (size + kLanes - 1) / kLanes * kLanes);
  }
}

template <bool kLessOne>
void exponentials(Spectrum& values, double shift, double outer) {
  Block moduli{}, sines{}, versines{};
  in_blocks(values, [&](Complex* z, std::size_t size, std::size_t padded) {
    for (std::size_t i = 0; i < size; ++i) {
      moduli[i] = z[i].real();
      sines[i] = z[i].imag();
    }
    if constexpr (kLessOne) {
      expm1_each(moduli.data(), padded, {});
    } else {
      exp_each(moduli.data(), padded, {1, shift});
    }
    run_widest<Turn>(sines.data(), versines.data(), padded);
    for (std::size_t i = 0; i < size; ++i) {
      if (std::isnan(z[i].real())) continue;
      const double modulus = kLessOne ? 1 + moduli[i] : moduli[i];
      z[i] = {outer * (moduli[i] - modulus * versines[i]),
              outer * modulus * sines[i]};
    }
  });
}

}  // namespace

void complex_exp(Spectrum& values, double shift) {
  exponentials<false>(values, shift, 1);
}

void complex_expm1(Spectrum& values, double outer) {
  exponentials<true>(values, 0, outer);
}

void complex_log1p(Spectrum& values, double inner, double outer, double least) {
  Block reals{}, angles{}, squares{}, lost{};
  in_blocks(values, [&](Complex* z, std::size_t size, std::size_t padded) {
    for (std::size_t i = 0; i < size; ++i) {
      const double x = inner * z[i].real(), y = inner * z[i].imag();
      const double growth = x * (2 + x) + y * y;
      const bool near = std::abs(growth) < 0.5;
      reals[i] = 1 + x;
      angles[i] = y;
      squares[i] = near ? 1 + growth : square(1 + x) + y * y;
      // What adding 1 has rounded away; or NaN, where a square is out of range.
      lost[i] = near ? (growth - (squares[i] - 1)) * (2 - squares[i])
                : squares[i] > 1e-300 && squares[i] < 1e300 ? 0
                                                            : kNaN;
    }
    log_each(squares.data(), padded, {});
    run_widest<Angle>(reals.data(), angles.data(), padded);
    for (std::size_t i = 0; i < size; ++i) {
      const Complex log = std::isnan(lost[i])
                              ? log1p(inner * z[i])
                              : Complex((squares[i] + lost[i]) / 2, angles[i]);
      z[i] = {outer * std::max(log.real(), least), outer * log.imag()};
    }
  });
}

}  // namespace nefrisk
