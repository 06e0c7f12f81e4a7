// A severity shock B on an additive total S, as one smoothing of the law of S
// in the logarithm of the amount. With g the density of log B, and g* that of
// the size-biased factor,
//
//   P(B S > x)         = the integral of P(S > y)       g(log(x / y)) dy / y,
//   E min(B S, x)      = the integral of E min(S, y)    g*(log(x / y)) dy / y,
//   E[B S_j; B S <= x] = the integral of E[S_j; S <= y] g*(log(x / y)) dy / y.
//
// The amounts y are cut into octaves by smooth windows that add up to 1. Window
// and density together pass only low frequencies, so an octave needs only a low
// band of the transform of S, however many atoms and kinks S has, and a sum
// over evenly spaced y is then the integral.
//
// An octave is made when a question first reaches it. Its claims go on two
// lattices, and the difference gives its error. While an answer misses its aim,
// the octave that brings the most error gets a finer lattice.
#pragma once

#include "exact/answers.h"
#include "total/octaves.h"

namespace nefrisk {

// A narrower factor would need more frequencies than a grid does.
inline constexpr double kLeastBlur = 0.004;

// `aim` is the relative error to work to. Tails below about 1e-7, and lower
// tails below 1e-4, may miss it.
std::unique_ptr<Answers> blurred(std::shared_ptr<Octaves> octaves, double aim,
                                 Workers& workers);

}  // namespace nefrisk
