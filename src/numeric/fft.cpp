#include "numeric/fft.h"

#include <RcppArmadillo.h>

#include <array>
#include <utility>

#include "numeric/lazy.h"
#include "numeric/log_space.h"

namespace nefrisk {
namespace {

// A longer run, with its copy and its roots, would leave the cache.
constexpr int kLongestPower = 18;

// A complex number as a vector of two, which every 64-bit processor has.
using Pair = double __attribute__((vector_size(16)));

Pair load(const Complex* from) { return Pair{from->real(), from->imag()}; }
void store(Complex* to, Pair value) { *to = {value[0], value[1]}; }
Pair swapped(Pair z) { return Pair{z[1], z[0]}; }

// With w = exp(-2 pi i / 2^power): w^k, w^2k and w^3k for each k in a quarter
// of the turn.
const std::vector<Complex>& roots(int power) {
  static std::array<Lazy<std::vector<Complex>>, kLongestPower + 1> all;
  return all[static_cast<std::size_t>(power)].get([power] {
    auto own = std::make_unique<std::vector<Complex>>();
    for (int k = 0; k < 1 << (power - 2); ++k) {
      for (const int times : {1, 2, 3})
        own->push_back(
            std::polar(1.0, -2 * kPi * std::ldexp(k * times, -power)));
    }
    return own;
  });
}

// One pass of Stockham's algorithm. It splits each of `stride` interleaved runs
// of 2^power values into four, and leaves those interleaved in turn.
void quarter(const Complex* from, Complex* to, int power, std::size_t stride,
             bool inverse) {
  const Pair turn = inverse ? Pair{1, -1} : Pair{-1, 1};
  const std::size_t gap = stride << (power - 2);
  const Complex* root = roots(power).data();
  const auto turned = [turn](Pair z, Complex by) {
    return z * by.real() + swapped(z) * (turn * by.imag());
  };
  for (const Complex* const end = from + gap; from < end; to += 3 * stride) {
    const Complex first = *root++, second = *root++, third = *root++;
    for (std::size_t i = 0; i < stride; ++i, ++from, ++to) {
      const Pair a = load(from), b = load(from + gap);
      const Pair c = load(from + 2 * gap), d = load(from + 3 * gap);
      const Pair across = swapped(b - d) * turn;
      store(to, (a + c) + (b + d));
      store(to + stride, turned((a - c) - across, first));
      store(to + 2 * stride, turned((a + c) - (b + d), second));
      store(to + 3 * stride, turned((a - c) + across, third));
    }
  }
}

void short_fft(Complex* values, Complex* spare, int power, bool inverse) {
  const double scale = inverse ? std::ldexp(1, -power) : 1;
  Complex* from = values;
  std::size_t stride = 1;
  for (; power > 2; power -= 2, stride *= 4) {
    quarter(from, spare, power, stride, inverse);
    std::swap(from, spare);
  }
  // The last pass has no roots, and can work in place.
  const Pair turn = inverse ? Pair{1, -1} : Pair{-1, 1};
  for (std::size_t i = 0; i < stride; ++i) {
    const auto in = [&](std::size_t k) {
      return scale * load(from + i + k * stride);
    };
    const auto out = [&](std::size_t k, Pair z) {
      store(values + i + k * stride, z);
    };
    const Pair a = in(0), b = in(1);
    if (power == 1) {
      out(0, a + b);
      out(1, a - b);
      continue;
    }
    const Pair c = in(2), d = in(3), across = swapped(b - d) * turn;
    out(0, (a + c) + (b + d));
    out(1, (a - c) - across);
    out(2, (a + c) - (b + d));
    out(3, (a - c) + across);
  }
}

// The run is taken as a matrix: its rows are transformed, each element is
// turned by a root, and then its columns are transformed.
void long_fft(Complex* values, int power, bool inverse) {
  const int bits = power - power / 2;
  const arma::uword columns = 1U << bits, rows = 1U << (power / 2);
  const double angle = (inverse ? 2 : -2) * std::ldexp(kPi, -power);
  std::vector<Complex> fine(columns), coarse(rows), spare(columns);
  for (arma::uword k = 0; k < columns; ++k)
    fine[k] = std::polar(1.0, angle * k);
  for (arma::uword k = 0; k < rows; ++k)
    coarse[k] = std::polar(1.0, angle * k * columns);
  arma::cx_mat matrix(values, rows, columns, false, true);
  arma::cx_mat turned = matrix.st();
  for (arma::uword i = 0; i < rows; ++i) {
    Complex* row = turned.colptr(i);
    short_fft(row, spare.data(), bits, inverse);
    for (arma::uword k = 1; k < columns; ++k) {
      row[k] = times(row[k], times(coarse[(i * k) >> bits],
                                   fine[(i * k) & (columns - 1)]));
    }
  }
  matrix = turned.st();
  for (arma::uword k = 0; k < columns; ++k)
    short_fft(matrix.colptr(k), spare.data(), power / 2, inverse);
  turned = matrix.st();
  std::copy(turned.begin(), turned.end(), values);
}

}  // namespace

void fft(std::vector<Complex>& values, bool inverse) {
  fft(values, inverse, values.size());
}

void fft(std::vector<Complex>& values, bool inverse, std::size_t length) {
  if (length < 2) return;
  const int power = std::ilogb(static_cast<double>(length));
  std::vector<Complex> spare(power > kLongestPower ? 0 : length);
  for (std::size_t first = 0; first < values.size(); first += length) {
    if (power > kLongestPower) {
      long_fft(&values[first], power, inverse);
    } else {
      short_fft(&values[first], spare.data(), power, inverse);
    }
  }
}

}  // namespace nefrisk
