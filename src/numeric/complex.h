// exp, expm1, log1p and sqrt under one name for real and complex arguments, so
// that each cumulant function is written once.
#pragma once

#include <cmath>
#include <complex>
#include <utility>
#include <vector>

namespace nefrisk {

using Complex = std::complex<double>;
// A transform, at each of some frequencies.
using Spectrum = std::vector<Complex>;

// |re| + |im|: within a factor 1.5 of the modulus and far cheaper.
inline double magnitude(double x) { return std::abs(x); }
inline double magnitude(Complex z) {
  return std::abs(z.real()) + std::abs(z.imag());
}

// std::norm() may take a root only to square it.
inline double squared_size(Complex z) {
  return z.real() * z.real() + z.imag() * z.imag();
}

// The product, without the slow care that a * b takes over infinities.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(),
          a.real() * b.imag() + a.imag() * b.real()};
}

inline double exp(double x) { return std::exp(x); }
inline Complex exp(Complex z) {
  const double modulus = z.real() < -746 ? 0 : std::exp(z.real());
  if (modulus == 0) return 0;
  return {modulus * std::cos(z.imag()), modulus * std::sin(z.imag())};
}

inline double expm1(double x) { return std::expm1(x); }
inline Complex expm1(Complex z) {
  // Away from 0 nothing cancels, and exp() takes a third of the time.
  if (std::abs(z.real()) > 0.5) return exp(z) - 1.0;
  const double growth = std::expm1(z.real());
  const double sine = std::sin(z.imag() / 2);
  const double cosine = std::cos(z.imag() / 2);
  const double twice = 2 * (1 + growth) * sine;
  return {growth - twice * sine, twice * cosine};
}

// std::log() takes great care near a modulus of 1, at ten times the cost.
inline double log_of(double x) { return std::log(x); }
inline Complex log_of(Complex z) {
  const double square = squared_size(z);
  if (!(square > 1e-300 && square < 1e300)) return std::log(z);
  return {std::log(square) / 2, std::arg(z)};
}

inline double log1p(double x) { return std::log1p(x); }
inline Complex log1p(Complex z) {
  const double x = z.real();
  const double y = z.imag();
  const double angle = x > -1 ? std::atan(y / (1 + x)) : std::atan2(y, 1 + x);
  const double growth = x * (2 + x) + y * y;
  if (std::abs(growth) < 0.5) return {std::log1p(growth) / 2, angle};
  const double square = (1 + x) * (1 + x) + y * y;
  if (square > 1e-300 && square < 1e300) return {std::log(square) / 2, angle};
  return {std::log(std::hypot(1 + x, y)), angle};
}

// log(exp(a) + exp(b)); log_space.h has it for real arguments.
inline Complex log_add(Complex a, Complex b) {
  if (a.real() < b.real()) std::swap(a, b);
  return b.real() < a.real() - 745 ? a : a + log1p(exp(b - a));
}

inline double sqrt(double x) { return std::sqrt(x); }
inline Complex sqrt(Complex z) {
  const double norm = z.real() * z.real() + z.imag() * z.imag();
  if (!(z.real() >= 0 && norm > 1e-300 && norm < 1e300)) return std::sqrt(z);
  const double real = std::sqrt((std::sqrt(norm) + z.real()) / 2);
  return {real, z.imag() / (2 * real)};
}

// exp(x) - 1 - x without cancellation.
template <class T>
T expm1mx(T x) {
  if (magnitude(x) > 0.125) return expm1(x) - x;
  T sum = 1.0;
  for (int k = 12; k > 2; --k) sum = 1.0 + sum * x * (1.0 / k);
  return sum * x * x * 0.5;
}

}  // namespace nefrisk
