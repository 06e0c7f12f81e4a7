#include "numeric/solve.h"

#include <algorithm>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>
#include <vector>

#include "numeric/boost_policy.h"
#include "numeric/log_space.h"

namespace nefrisk {

double find_root(const Function& f, double start, double step, double low,
                 double high, double tolerance) {
  const auto bounded = [&f](double x) {
    return std::clamp(f(x), -1e150, 1e150);
  };
  double near = std::clamp(start, low, high);
  double f_near = bounded(near);
  double far = near;
  double f_far = f_near;
  if (f_near > 0) step = -step;
  while (f_far != 0 && (f_far > 0) == (f_near > 0)) {
    if (std::isnan(f_far)) return kNaN;
    near = far;
    f_near = f_far;
    far = std::clamp(near + step, low, high);
    if (far == near) return far;
    f_far = bounded(far);
    step *= 2;
  }
  if (std::isnan(f_far)) return kNaN;
  if (f_far == 0) return far;
  if (far < near) {
    std::swap(near, far);
    std::swap(f_near, f_far);
  }
  const auto narrow = [tolerance](double a, double b) {
    return b - a <= tolerance + 4 * kEpsilon * std::abs(a);
  };
  std::uintmax_t iterations = 300;
  const auto bracket = boost::math::tools::toms748_solve(
      bounded, near, far, f_near, f_far, narrow, iterations, BoostPolicy());
  return (bracket.first + bracket.second) / 2;
}

Minimum find_minimum(const Function& f, double low, double high, int steps,
                     int bits) {
  const auto bounded = [&f](double x) {
    const double value = f(x);
    return value < 1e150 ? value : 1e150;
  };
  const double step = (high - low) / steps;
  Minimum best{low, kInf};
  for (int i = 0; i <= steps; ++i) {
    const double at = i < steps ? low + i * step : high;
    const double value = bounded(at);
    if (value < best.value) best = {at, value};
  }
  std::uintmax_t iterations = 200;
  const auto [at, value] = boost::math::tools::brent_find_minima(
      bounded, std::max(low, best.at - step), std::min(high, best.at + step),
      bits, iterations);
  return value < best.value ? Minimum{at, value} : best;
}

Minimum near_minimum(const Function& f, double low, double high, double slack) {
  const auto probe = [&f](double x) {
    const double value = f(x);
    return Minimum{x, std::isnan(value) ? kInf : value};
  };
  Minimum left = probe(low);
  Minimum best = left;
  Minimum right = left;
  for (double step = 1; best.at < high; step *= 1.6) {
    right = probe(std::min(best.at + step, high));
    if (right.value >= best.value && best.value < kInf) break;
    left = best;
    best = right;
  }
  constexpr double kGolden = 0.381966;
  for (int i = 0; i < 80; ++i) {
    if (std::max(left.value, right.value) - best.value <= slack) break;
    const bool rightwards = right.at - best.at > best.at - left.at;
    const Minimum next =
        probe(best.at + kGolden * ((rightwards ? right : left).at - best.at));
    if (next.value < best.value) {
      (rightwards ? left : right) = best;
      best = next;
    } else {
      (rightwards ? right : left) = next;
    }
  }
  return best;
}

Integral integrate(const Function& f, double low, double high, double relative,
                   double floor) {
  struct Panel {
    double low, high;
    Integral integral;
  };
  // Boost supplies the rule on [-1, 1]. Its own refinement is relative to each
  // panel, which wastes most of the work on panels that do not matter.
  const auto evaluate = [&f](double from, double to) {
    const double half = (to - from) / 2;
    const auto scaled = [&](double u) {
      return half * f(from + half * (1 + u));
    };
    Panel panel{from, to, {}};
    panel.integral.value = boost::math::quadrature::gauss_kronrod<
        double, 21, BoostPolicy>::integrate(scaled, -1.0, 1.0, 0, 0.0,
                                            &panel.integral.error);
    return panel;
  };
  std::vector<Panel> panels{evaluate(low, high)};
  Integral total = panels.front().integral;
  constexpr std::size_t kMostPanels = 120;
  while (total.error > std::max(floor, relative * std::abs(total.value)) &&
         panels.size() < kMostPanels) {
    const auto worst = std::max_element(
        panels.begin(), panels.end(), [](const Panel& a, const Panel& b) {
          return a.integral.error < b.integral.error;
        });
    const Panel parent = *worst;
    const double middle = (parent.low + parent.high) / 2;
    *worst = evaluate(parent.low, middle);
    panels.push_back(evaluate(middle, parent.high));
    total = {};
    for (const Panel& panel : panels) {
      total.value += panel.integral.value;
      total.error += panel.integral.error;
    }
  }
  return total;
}

}  // namespace nefrisk
