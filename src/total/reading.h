// The tail of a total, from its values on a lattice.
#pragma once

#include "claim/interpolated.h"

namespace nefrisk {

using TailNodes = std::vector<TailNode>;

// How far past the last amount wanted the lattice must be known, in steps.
inline constexpr double kReadingMargin = 12;

// `tails[k]` is the lattice's mass above point k. Around an atom or a kink the
// lattice rings, so each of the `suspects` where that shows becomes a knot: its
// nearest values are dropped, and the tail is continued to it from each side.
// Ringing below `slight` times the tail is let be.
TailNodes read_smooth(const std::vector<double>& tails, double step,
                      const std::vector<double>& suspects, double slight);

// The same for a total that lies on the even points. Empty if it does not.
TailNodes read_steps(const std::vector<double>& tails, double step);

}  // namespace nefrisk
