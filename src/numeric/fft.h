// The discrete Fourier transform. Armadillo's makes its roots anew on each call
// and takes five times as long, so it only turns the matrix of a long run.
#pragma once

#include <vector>

#include "numeric/complex.h"

namespace nefrisk {

// In place, on a power of two. The inverse divides by the length.
void fft(std::vector<Complex>& values, bool inverse);
// The same for each run of `length` values.
void fft(std::vector<Complex>& values, bool inverse, std::size_t length);

}  // namespace nefrisk
