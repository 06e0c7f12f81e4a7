// Roots, minima and integrals of functions of one variable.
#pragma once

#include <functional>

namespace nefrisk {

using Function = std::function<double(double)>;

// The root of an increasing function, bracketed by doubling steps from `start`.
// Gives `low` or `high` if the root lies beyond. Values may be infinite.
double find_root(const Function& f, double start, double step, double low,
                 double high, double tolerance);

struct Minimum {
  double at;
  double value;
};

// The best of a scan of [low, high] in `steps` steps, refined to `bits` binary
// digits by Brent's method.
Minimum find_minimum(const Function& f, double low, double high, int steps,
                     int bits);

// A point where a unimodal function is within about `slack` of its minimum on
// [low, high], searching upwards from `low`. NaN counts as infinite.
Minimum near_minimum(const Function& f, double low, double high, double slack);

// The second derivative at a minimum, by a central difference.
inline double curvature(const Function& f, Minimum minimum, double step) {
  return (f(minimum.at - step) - 2 * minimum.value + f(minimum.at + step)) /
         (step * step);
}

struct Integral {
  double value = 0;
  double error = 0;
};

// Adaptive Gauss-Kronrod quadrature, until the error is below `floor` or below
// `relative` times the value.
Integral integrate(const Function& f, double low, double high, double relative,
                   double floor = 0);

}  // namespace nefrisk
