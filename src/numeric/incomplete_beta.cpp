#include "numeric/incomplete_beta.h"

#include <utility>

#include "numeric/stirling.h"

namespace nefrisk {

IncompleteBeta::IncompleteBeta(double a, double b, double tolerance)
    : a_(a),
      b_(b),
      tolerance_(tolerance),
      log_peak_(std::log(a / (a + b) * b) / 2 - kLogRoot2Pi +
                stirling_error(a + b) - stirling_error(a) - stirling_error(b)) {
}

double IncompleteBeta::log_kernel(double x, double y) const {
  const double gap = a_ * y - b_ * x;
  return log_peak_ - poisson_deviance(a_, (a_ + b_) * x, gap) -
         poisson_deviance(b_, (a_ + b_) * y, -gap);
}

// The ratio is 1 / (d_0 + n_1 / (d_1 + n_2 / (d_2 + ...))). Its convergents
// come from the forward recurrence, with the last denominator kept at 1.
double IncompleteBeta::ratio(double x, double y) const {
  // The terms needed grow as the root of the smaller shape.
  constexpr int kMostTerms = 1000000;
  double a = a_, b = b_;
  if (!is_low(x, y)) {
    std::swap(a, b);
    std::swap(x, y);
  }
  const double gap = a * y - b * x + 1;
  double below = (a + 1) / (a * gap), above = 0, value = below;
  double before = 1 / (a + 1);
  for (int term = 1; term < kMostTerms; ++term) {
    const double m = term;
    const double after = 1 / (a + 2 * m + 1);
    const double shared = m * (b - m) * x * before;
    const double n = (a + m - 1) * before * (a + b + m - 1) * x * shared;
    const double d = m + shared + (a + m) * after * (gap + m * (1 + y));
    below = 1 / (d + n * below);
    const double next = (d * value + n * above) * below;
    if (!(std::abs(next - value) > tolerance_ * next)) return next;
    above = std::exchange(value, next) * below;
    before = after;
  }
  return value;
}

double IncompleteBeta::log_tail(double x, double y, double log_kernel,
                                bool lower) const {
  const double own = std::min(log_kernel + std::log(ratio(x, y)), 0.0);
  return is_low(x, y) == lower ? own : log1m_exp(own);
}

double IncompleteBeta::upper_tail(double x, double y, double kernel) const {
  const double own = kernel > 0 ? std::min(kernel * ratio(x, y), 1.0) : 0;
  return is_low(x, y) ? 1 - own : own;
}

}  // namespace nefrisk
