// xoshiro256++ (Blackman and Vigna 2021), seeded through SplitMix64.
#pragma once

#include <array>
#include <cstdint>

namespace nefrisk {

// The top 53 bits of a word, as a number in [0, 1).
inline double unit_interval(std::uint64_t bits) {
  return static_cast<double>(static_cast<std::int64_t>(bits >> 11)) * 0x1p-53;
}

// The seed of part `index` of a job. Streams belong to parts of the work, never
// to threads, so results do not depend on how many threads there are.
inline std::uint64_t derive_seed(std::uint64_t seed, std::uint64_t index) {
  std::uint64_t z = seed + (index + 1) * 0x9e3779b97f4a7c15ULL;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
  return z ^ (z >> 31);
}

class Stream {
 public:
  explicit Stream(const std::array<std::uint64_t, 4>& state) : s_(state) {}
  explicit Stream(std::uint64_t seed)
      : s_{derive_seed(seed, 0), derive_seed(seed, 1), derive_seed(seed, 2),
           derive_seed(seed, 3)} {}

  std::uint64_t bits() {
    const std::uint64_t result = rotate(s_[0] + s_[3], 23) + s_[0];
    const std::uint64_t shifted = s_[1] << 17;
    s_[2] ^= s_[0];
    s_[3] ^= s_[1];
    s_[1] ^= s_[2];
    s_[0] ^= s_[3];
    s_[2] ^= shifted;
    s_[3] = rotate(s_[3], 45);
    return result;
  }

  // Uniform on the open interval (0, 1).
  double uniform() { return unit_interval(bits() | 0x800U); }

 private:
  static std::uint64_t rotate(std::uint64_t x, int by) {
    return (x << by) | (x >> (64 - by));
  }

  std::array<std::uint64_t, 4> s_;
};

}  // namespace nefrisk
