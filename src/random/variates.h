// Normal and exponential draws by the ziggurat method, and gamma draws by the
// cubed-normal method (both Marsaglia and Tsang 2000).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "numeric/log_space.h"
#include "random/lanes.h"
#include "random/stream.h"

namespace nefrisk {

// 1024 layers of equal area under a decreasing curve. Layer i is edge[i] wide
// and runs from height[i] to height[i + 1]; layer 0 includes the tail.
struct Ziggurat {
  static constexpr std::size_t kLayers = 1024;
  std::array<double, kLayers + 1> edge;
  std::array<double, kLayers + 1> height;

  // Is a uniform point of `layer`, at a known abscissa, below `curve`?
  bool under(std::size_t layer, double curve, Stream& stream) const {
    const double gap = height[layer + 1] - height[layer];
    return height[layer] + stream.uniform() * gap < curve;
  }
};

extern const Ziggurat kNormalLayers;
extern const Ziggurat kExponentialLayers;

// These finish a draw whose point is not plainly under the curve.
[[gnu::cold]] double settle_exponential(std::size_t layer, double x,
                                        Stream& stream);
[[gnu::cold]] double settle_normal(std::size_t layer, double x, Stream& stream);

// A draw that starts from a random layer and a uniform u, and seldom needs
// more.
inline double exponential_at(std::size_t layer, double u, Stream& stream) {
  const auto& edge = kExponentialLayers.edge;
  const double x = u * edge[layer];
  return x < edge[layer + 1] ? x : settle_exponential(layer, x, stream);
}

inline double normal_at(std::size_t layer, double u, Stream& stream) {
  const auto& edge = kNormalLayers.edge;
  const double x = (2 * u - 1) * edge[layer];
  return std::abs(x) < edge[layer + 1] ? x : settle_normal(layer, x, stream);
}

inline double draw_exponential(Stream& stream) {
  const std::uint64_t bits = stream.bits();
  return exponential_at(bits % Ziggurat::kLayers, unit_interval(bits | 0x800U),
                        stream);
}

inline double draw_normal(Stream& stream) {
  const std::uint64_t bits = stream.bits();
  return normal_at(bits % Ziggurat::kLayers, unit_interval(bits), stream);
}

// Fills `out` with at(layer, u), for a random layer and a uniform u.
template <std::size_t kLayers, class At>
void fill_from_layers(double* out, std::size_t size, Stream& stream, At at) {
  static_assert(2048 % kLayers == 0, "u takes the other bits of the word");
  constexpr std::size_t kBlock = 512;
  constexpr std::size_t kWorthSeeding = 32;
  std::array<std::uint64_t, kBlock> words;
  while (size >= kWorthSeeding) {
    const std::size_t block = std::min(size, kBlock) / kLanes * kLanes;
    draw_words(words.data(), out, block, stream);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < block; ++i)
      out[i] = at(words[i] % kLayers, out[i]);
    out += block;
    size -= block;
  }
  for (std::size_t i = 0; i < size; ++i) {
    const std::uint64_t bits = stream.bits();
    out[i] = at(bits % kLayers, unit_interval(bits | 0x800U));
  }
}

// Many draws at once, which is faster. The normal ones are drawn given that
// they exceed `above`, which may be minus infinity.
void draw_exponentials(double* out, std::size_t size, Stream& stream);
void draw_normals(double* out, std::size_t size, double above, Stream& stream);

// A gamma draw with rate 1 and shape >= 1.
inline double draw_large_gamma(double shape, Stream& stream) {
  const double d = shape - 1.0 / 3;
  const double c = 1 / std::sqrt(9 * d);
  for (;;) {
    const double x = draw_normal(stream);
    const double w = c * x;
    if (w <= -1) continue;
    const double draw = d * (1 + w) * square(1 + w);
    // The acceptance probability is exp(3 d r), where r is what log(1 + w)
    // leaves after its cubic series, and r >= -w^4 / (4 min(1, 1 + w)).
    const double u = stream.uniform();
    // Written without min(), which compiles to an unpredictable branch.
    if (u * (12 + 6 * (w - std::abs(w))) > square(x * w)) return draw;
    const double rest = std::log1p(w) - w * (1 - w * (0.5 - w / 3));
    if (std::log1p(-u) < 3 * d * rest) return draw;
  }
}

inline double draw_gamma(double shape, Stream& stream) {
  if (shape >= 1) return draw_large_gamma(shape, stream);
  const double larger = draw_large_gamma(shape + 1, stream);
  return larger * std::exp(-draw_exponential(stream) / shape);
}

// By way of logarithms, since gamma draws of a small shape underflow.
inline double draw_beta(double a, double b, Stream& stream) {
  const auto log_draw = [&stream](double shape) {
    const double larger = std::log(draw_large_gamma(shape + 1, stream));
    return larger - draw_exponential(stream) / shape;
  };
  const double first = log_draw(a);
  return 1 / (1 + std::exp(log_draw(b) - first));
}

// The successes in a whole number of trials, in a time that is bounded.
double draw_binomial(double trials, double chance, Stream& stream);

}  // namespace nefrisk
