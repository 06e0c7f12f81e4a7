// The functions of numeric/complex.h at each frequency of a transform, several
// times as fast; see lanes.h. The error is a few roundings of the modulus.
#pragma once

#include "numeric/complex.h"

namespace nefrisk {

// Each replaces z: by exp(z + shift), by outer expm1(z), and by outer
// log1p(inner z), where the logarithm's real part is at least `least`.
void complex_exp(Spectrum& values, double shift = 0);
void complex_expm1(Spectrum& values, double outer = 1);
void complex_log1p(Spectrum& values, double inner, double outer, double least);

}  // namespace nefrisk
