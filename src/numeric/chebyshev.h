// A polynomial that interpolates a function at Chebyshev points of [-1, 1].
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace nefrisk {

class Chebyshev {
 public:
  static constexpr std::size_t kNodes = 17;

  // Increasing from -1 to 1, so that a step anywhere shows in error().
  static double node(std::size_t index);
  // The weight of a node in the integral over [-1, 1] (Clenshaw-Curtis).
  static double weight(std::size_t index);

  // `values` holds the function at each node.
  explicit Chebyshev(const std::vector<double>& values);

  double operator()(double u) const { return evaluate(value_, u); }
  // At several places together, which is several times as fast.
  template <std::size_t N>
  std::array<double, N> operator()(const std::array<double, N>& u) const {
    std::array<double, N> next{}, after{};
    for (std::size_t k = kNodes - 1; k > 0; k -= 2) {
      for (std::size_t i = 0; i < N; ++i) {
        after[i] = (value_[k] - after[i]) + 2 * u[i] * next[i];
        next[i] = (value_[k - 1] - next[i]) + 2 * u[i] * after[i];
      }
    }
    for (std::size_t i = 0; i < N; ++i)
      next[i] = value_[0] - after[i] + u[i] * next[i];
    return next;
  }
  double slope(double u) const { return evaluate(slope_, u); }

  // The size of the last coefficients.
  double error() const;

 private:
  using Coefficients = std::array<double, kNodes>;

  // Clenshaw's recurrence.
  static double evaluate(const Coefficients& c, double u) {
    double next = 0;
    double after = 0;
    for (std::size_t k = kNodes - 1; k > 0; --k) {
      const double current = (c[k] - after) + 2 * u * next;
      after = next;
      next = current;
    }
    return c[0] - after + u * next;
  }

  Coefficients value_{};
  Coefficients slope_{};
};

}  // namespace nefrisk
