#include "random/lanes.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "random/vectors.h"

namespace nefrisk {
namespace {

constexpr std::uint64_t kOne = 0x3ff0000000000000U;  // the bits of 1.0

// The step of Stream::bits(). Word i of lane j's state is seeds[i kLanes + j].
struct Generator {
  template <class V>
  [[gnu::always_inline]] static void run(std::uint64_t* words, double* uniforms,
                                         std::size_t size,
                                         const std::uint64_t* seeds) {
    using Reals = typename V::Reals;
    using Words = typename V::Words;
    for (std::size_t lane = 0; lane < kLanes; lane += V::kWidth) {
      Words a, b, c, d;
      std::memcpy(&a, seeds + lane, sizeof a);
      std::memcpy(&b, seeds + lane + kLanes, sizeof b);
      std::memcpy(&c, seeds + lane + 2 * kLanes, sizeof c);
      std::memcpy(&d, seeds + lane + 3 * kLanes, sizeof d);
      for (std::size_t i = lane; i < size; i += kLanes) {
        const Words sum = a + d;
        const Words result = ((sum << 23) | (sum >> 41)) + a;
        std::memcpy(words + i, &result, sizeof result);
        const Reals uniform =
            reinterpret_cast<Reals>((result >> 12) | kOne) - (1 - 0x1p-53);
        std::memcpy(uniforms + i, &uniform, sizeof uniform);
        const Words shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = (d << 45) | (d >> 19);
      }
    }
  }
};

// log 2 in two parts. The first has 32 bits, so its whole multiples are exact.
constexpr double kLog2High = 0x1.62e42feep-1;
constexpr double kLog2Low = 0x1.a39ef35793c76p-33;

// exp(x) = 2^k exp(r), where k is whole and |r| <= log(2) / 2. There the Pade
// approximant exp(r) = (even + odd) / (even - odd), of degree 6, errs by 2e-19.
template <class V, bool kLessOne>
struct Exponential {
  using Reals = typename V::Reals;
  using Words = typename V::Words;

  [[gnu::always_inline]] static void reduce(Reals& x, Reals& k) {
    // Beyond these the result is at its limit.
    const Reals least = Reals{} + (kLessOne ? -40.0 : -746.0);
    const Reals most = Reals{} + 710.0;
    x = x > least ? x : least;
    x = x < most ? x : most;
    // Adding this rounds to a whole number, and leaves that plus 2046 in the
    // low bits.
    constexpr double kRounder = 0x1.8p52 + 2046;
    k = x * (1 / (kLog2High + kLog2Low)) + kRounder;
    const Reals whole = k - kRounder;
    x = (x - whole * kLog2High) - whole * kLog2Low;
  }
  // To exp(r) - 1, which is 2 odd / (even - odd).
  [[gnu::always_inline]] static void approximate(Reals& r) {
    const Reals r2 = r * r;
    const Reals r4 = r2 * r2;
    const Reals even =
        (1 + r2 * (5.0 / 44)) + r4 * (1.0 / 792 + r2 * (1.0 / 665280));
    const Reals twice_odd = r * (1 + (r2 * (1.0 / 33) + r4 * (1.0 / 7920)));
    r = twice_odd / (even - 0.5 * twice_odd);
  }
  // 2^k is applied as two factors, since it may be out of range itself.
  [[gnu::always_inline]] static void restore(Reals& x, const Reals& k) {
    const auto exponents = reinterpret_cast<Words>(k);
    if constexpr (kLessOne) {
      const auto half = reinterpret_cast<Reals>((exponents - 1024) << 52);
      x = 2 * (half * x + (half - 0.5));
    } else {
      const Words first = exponents >> 1;
      x = (1 + x) * reinterpret_cast<Reals>(first << 52) *
          reinterpret_cast<Reals>((exponents - first) << 52);
    }
  }
};
template <class V>
using Exp = Exponential<V, false>;
template <class V>
using Expm1 = Exponential<V, true>;

// x = 2^k (1 + f), where 1 + f is within a factor of sqrt(2) of 1. With s =
// f / (2 + f), log(1 + f) = 2 s + 2 s^3 / 3 + 2 s^5 / 5 + ...
template <class V>
struct Log {
  using Reals = typename V::Reals;
  using Words = typename V::Words;

  [[gnu::always_inline]] static void reduce(Reals& x, Reals& k) {
    constexpr std::uint64_t kRootHalf = 0x3fe6a09e667f3bcdU;
    constexpr std::uint64_t kTwoTo52 = 0x4330000000000000U;
    constexpr std::uint64_t kFraction = 0x000fffffffffffffU;
    const Words bits = reinterpret_cast<Words>(x) + (kOne - kRootHalf);
    k = reinterpret_cast<Reals>((bits >> 52) | kTwoTo52) - (0x1p52 + 1023);
    const Reals f = reinterpret_cast<Reals>((bits & kFraction) + kRootHalf) - 1;
    x = f / (2 + f);
  }
  [[gnu::always_inline]] static void approximate(Reals& s) {
    const Reals s2 = s * s;
    const Reals s4 = s2 * s2;
    const Reals s8 = s4 * s4;
    const Reals head =
        (2.0 / 3 + s2 * (2.0 / 5)) + s4 * (2.0 / 7 + s2 * (2.0 / 9));
    const Reals rest = (2.0 / 11 + s2 * (2.0 / 13)) +
                       s4 * (2.0 / 15 + s2 * (2.0 / 17)) + s8 * (2.0 / 19);
    s = (s + s) + (s * s2) * (head + s8 * rest);
  }
  [[gnu::always_inline]] static void restore(Reals& x, const Reals& k) {
    x += k * (kLog2High + kLog2Low);
  }
};

// A loop for each of a function's three steps lets the processor overlap many
// more vectors than one loop over the whole chain of operations would.
template <template <class> class Function>
struct Steps {
  template <class V>
  [[gnu::always_inline]] static void run(double* x, std::size_t size,
                                         Line inner, Line outer) {
    constexpr std::size_t kVectors = 64;
    typename V::Reals values[kVectors], powers[kVectors], value;
    for (std::size_t left = size / V::kWidth; left > 0;) {
      const std::size_t vectors = std::min(left, kVectors);
      for (std::size_t i = 0; i < vectors; ++i) {
        std::memcpy(&value, x + i * V::kWidth, sizeof value);
        values[i] = value * inner.slope + inner.intercept;
        Function<V>::reduce(values[i], powers[i]);
      }
      for (std::size_t i = 0; i < vectors; ++i)
        Function<V>::approximate(values[i]);
      for (std::size_t i = 0; i < vectors; ++i, x += V::kWidth) {
        value = values[i];
        Function<V>::restore(value, powers[i]);
        value = value * outer.slope + outer.intercept;
        std::memcpy(x, &value, sizeof value);
      }
      left -= vectors;
    }
  }
};

template <template <class> class Function>
void apply_each(double* x, std::size_t size, Line inner, Line outer) {
  const std::size_t whole = size / kLanes * kLanes;
  if (whole > 0) run_widest<Steps<Function>>(x, whole, inner, outer);
  if (whole == size) return;
  std::array<double, kLanes> last{};
  for (std::size_t i = 0; i < kLanes; ++i)
    last[i] = x[std::min(whole + i, size - 1)];
  run_widest<Steps<Function>>(last.data(), kLanes, inner, outer);
  for (std::size_t i = 0; i < kLanes; ++i)
    x[std::min(whole + i, size - 1)] = last[i];
}

}  // namespace

void draw_words(std::uint64_t* words, double* uniforms, std::size_t size,
                Stream& stream) {
  std::array<std::uint64_t, 4 * kLanes> seeds{};
  for (std::uint64_t& seed : seeds) seed = stream.bits();
  run_widest<Generator>(words, uniforms, size, seeds.data());
}

void exp_each(double* x, std::size_t size, Line inner, Line outer) {
  apply_each<Exp>(x, size, inner, outer);
}

void expm1_each(double* x, std::size_t size, Line inner, Line outer) {
  apply_each<Expm1>(x, size, inner, outer);
}

void log_each(double* x, std::size_t size, Line inner, Line outer) {
  apply_each<Log>(x, size, inner, outer);
}

// A loop that stopped at a random count would be mispredicted, at the price of
// two claims. This takes whole strides, and masks what lies past the end.
double padded_sum(const double* x, std::size_t size) {
  using Reals = Narrow::Reals;
  using Words = Narrow::Words;
  static constexpr auto kMasks = [] {
    std::array<std::uint64_t, 2 * kSumStride> masks{};
    for (std::size_t i = 0; i < kSumStride; ++i) masks[i] = ~std::uint64_t{0};
    return masks;
  }();
  Reals sum{};
  std::size_t done = 0;
  do {
    const std::size_t skipped = kSumStride - std::min(size - done, kSumStride);
    const auto pair = [&](std::size_t i) {
      Words values, mask;
      std::memcpy(&values, x + done + i, sizeof values);
      std::memcpy(&mask, &kMasks[skipped + i], sizeof mask);
      return reinterpret_cast<Reals>(values & mask);
    };
    sum += ((pair(0) + pair(2)) + (pair(4) + pair(6))) +
           ((pair(8) + pair(10)) + (pair(12) + pair(14)));
    done += kSumStride;
  } while (done < size);
  return sum[0] + sum[1];
}

bool allow_avx2(bool allowed) { return use_avx2 = allowed && has_avx2(); }

}  // namespace nefrisk
