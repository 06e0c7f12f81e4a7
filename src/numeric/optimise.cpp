#include "numeric/optimise.h"

#include <numeric>
#include <optional>
#include <utility>

#include "numeric/log_space.h"

namespace nefrisk {
namespace {

constexpr double kSecondDifference = 1e-8;  // that an axis is stretched to
constexpr double kLongestAxis = 0.03;
constexpr double kLongestStep = 2;
constexpr double kOnBound = 1e-9;
constexpr double kLevel = 1e9;  // an inverse curvature that is as good as flat
constexpr int kMostSteps = 400;

double dot(const Point& a, const Point& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double length(const Point& a) { return std::sqrt(dot(a, a)); }

// a + times b
Point moved(Point a, double times, const Point& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += times * b[i];
  return a;
}

void stretch(Point& a, double times) {
  for (double& element : a) element *= times;
}

double rounding(double value) { return 4 * kEpsilon * (1 + std::abs(value)); }

// The function near a point, in units of the axes.
struct Quadratic {
  std::vector<Point> axes;
  Point slope;
  std::vector<Point> curvature;
};

// Jacobi's rotations, applied to the axes and the slopes as well.
void diagonalise(Quadratic& q) {
  const std::size_t size = q.axes.size();
  for (int sweep = 0; sweep < 8; ++sweep) {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        std::vector<Point>& h = q.curvature;
        if (h[i][j] == 0) continue;
        const double angle = std::atan(2 * h[i][j] / (h[i][i] - h[j][j])) / 2;
        const auto turn = [c = std::cos(angle), s = std::sin(angle)](
                              double& a, double& b) {
          const double turned = c * a + s * b;
          b = c * b - s * a;
          a = turned;
        };
        turn(q.slope[i], q.slope[j]);
        for (std::size_t k = 0; k < size; ++k) {
          turn(q.axes[i][k], q.axes[j][k]);
          turn(h[i][k], h[j][k]);
        }
        for (Point& row : h) turn(row[i], row[j]);
        h[i][j] = h[j][i] = 0;
      }
    }
  }
}

// Nothing, if a difference reaches where the function is not defined.
std::optional<Quadratic> differences(const Objective& f, const Optimum& here) {
  const std::size_t size = here.at.size();
  Quadratic q{here.axes, Point(size), std::vector<Point>(size, Point(size))};
  for (std::size_t i = 0; i < size; ++i) {
    const double up = f(moved(here.at, 1, q.axes[i])) - here.value;
    const double down = f(moved(here.at, -1, q.axes[i])) - here.value;
    if (!std::isfinite(up + down)) return std::nullopt;
    q.slope[i] = (up - down) / 2;
    q.curvature[i][i] = up + down;
    for (std::size_t j = 0; j < i; ++j) {
      const Point both = moved(q.axes[i], 1, q.axes[j]);
      const double second = (f(moved(here.at, 1, both)) - here.value) +
                            (f(moved(here.at, -1, both)) - here.value);
      if (!std::isfinite(second)) return std::nullopt;
      q.curvature[i][j] = q.curvature[j][i] =
          (second - q.curvature[i][i] - q.curvature[j][j]) / 2;
    }
  }
  diagonalise(q);
  return q;
}

// Differences along axes that suit the function, which `here` then keeps.
std::optional<Quadratic> survey(const Objective& f, Optimum& here) {
  std::optional<Quadratic> q;
  bool suited = false;
  for (int attempt = 0; attempt < 8 && !suited; ++attempt) {
    q = differences(f, here);
    if (!q) {
      for (Point& axis : here.axes) stretch(axis, 1.0 / 16);
      continue;
    }
    here.axes = q->axes;
    suited = true;
    for (std::size_t i = 0; i < here.axes.size(); ++i) {
      const double wanted =
          std::sqrt(kSecondDifference / std::abs(q->curvature[i][i]));
      const double times = std::min(std::clamp(wanted, 1e-3, 1e3),
                                    kLongestAxis / length(here.axes[i]));
      stretch(here.axes[i], times);
      suited = suited && times > 0.125 && times < 8;
    }
  }
  return q;
}

struct Step {
  Point direction;
  double gain;  // that the quadratic predicts
};

// On axes of unit curvature the step is minus the slope, and to hold a variable
// on its bound is to project it.
Step newton_step(Quadratic q, const Optimum& here, const Bounds& bounds) {
  const std::size_t size = here.at.size();
  Point step(size);
  std::vector<Point> normals(size, Point(size));
  for (std::size_t k = 0; k < size; ++k) {
    const double root = std::sqrt(
        std::max({std::abs(q.curvature[k][k]), rounding(here.value),
                  std::abs(q.slope[k]) * length(q.axes[k]) / kLongestStep}));
    step[k] = -q.slope[k] / root;
    for (std::size_t i = 0; i < size; ++i) normals[i][k] = q.axes[k][i] / root;
  }
  for (std::size_t pass = 0; pass < size * size; ++pass) {
    const std::size_t i = pass % size;
    const Point normal = normals[i];
    const double move = dot(normal, step);
    const double room =
        move > 0 ? bounds.high[i] - here.at[i] : here.at[i] - bounds.low[i];
    if (move == 0 || room > kOnBound) continue;
    step = moved(step, -move / dot(normal, normal), normal);
    for (Point& other : normals)
      other = moved(other, -dot(other, normal) / dot(normal, normal), normal);
    normals[i].assign(size, 0);
  }
  Point direction(size);
  for (std::size_t i = 0; i < size; ++i) direction[i] = dot(normals[i], step);
  return {direction, dot(step, step) / 2};
}

Point within(Point at, const Bounds& bounds) {
  for (std::size_t i = 0; i < at.size(); ++i)
    at[i] = std::clamp(at[i], bounds.low[i], bounds.high[i]);
  return at;
}

// Moves to the first of ever shorter steps whose value is below `ceiling`.
bool advance(const Objective& f, const Point& direction, double ceiling,
             const Bounds& bounds, Optimum& here) {
  double share = 1;
  for (std::size_t i = 0; i < direction.size(); ++i) {
    const double end = direction[i] > 0 ? bounds.high[i] : bounds.low[i];
    if (direction[i] != 0)
      share = std::min(share, (end - here.at[i]) / direction[i]);
  }
  for (int halvings = 0; halvings < 24; ++halvings) {
    const Point next =
        within(moved(here.at, std::ldexp(share, -halvings), direction), bounds);
    const double value = f(next);
    if (std::isfinite(value) && value < ceiling) {
      here.at = next;
      here.value = value;
      return true;
    }
  }
  return false;
}

// Inverts the curvature, unless some variable runs off where it is flat.
void describe_minimum(const Quadratic& q, Optimum& here) {
  const std::size_t size = here.at.size();
  Point inverse(size * size);
  for (std::size_t k = 0; k < size; ++k) {
    const double curvature = std::max(q.curvature[k][k], 1e-30);
    for (std::size_t i = 0; i < inverse.size(); ++i)
      inverse[i] += q.axes[k][i / size] * q.axes[k][i % size] / curvature;
  }
  std::size_t flattest = 0;
  for (std::size_t i = 1; i < size; ++i) {
    if (inverse[i * (size + 1)] > inverse[flattest * (size + 1)]) flattest = i;
  }
  if (inverse[flattest * (size + 1)] > kLevel) {
    here.at_limit[flattest] = true;
  } else {
    here.inverse_curvature = inverse;
  }
}

}  // namespace

Optimum minimise(const Objective& f, Point start, const Bounds& bounds,
                 Workers& workers, std::vector<Point> axes) {
  const std::size_t size = start.size();
  for (std::size_t i = axes.size(); i < size; ++i)
    axes.emplace_back(size).at(i) = 1e-4;
  Optimum here{within(std::move(start), bounds)};
  here.value = f(here.at);
  here.at_limit.assign(size, false);
  here.inverse_curvature.assign(size * size, kNaN);
  here.axes = std::move(axes);
  if (!std::isfinite(here.value)) here.value = kInf;
  here.converged = size == 0 && here.value < kInf;
  if (size == 0 || here.value == kInf) return here;

  std::optional<Quadratic> q;
  bool moving = true;
  for (int steps = 0; steps < kMostSteps && moving; ++steps) {
    // Most searches take under ten steps.
    workers.checkpoint();
    q = survey(f, here);
    moving = q.has_value();
    here.converged = false;
    if (!q) break;
    const Step step = newton_step(*q, here, bounds);
    // The last step gains less than rounding can show, but sharpens the point.
    const bool last = step.gain < 1e-12 && length(step.direction) < 1e-3;
    const double ceiling = here.value + (last ? 4 : -1) * rounding(here.value);
    moving = advance(f, step.direction, ceiling, bounds, here) && !last;
    here.converged = !moving && step.gain < 1e-10;
  }

  bool on_bound = false;
  for (std::size_t i = 0; i < size; ++i) {
    here.at_limit[i] = std::min(here.at[i] - bounds.low[i],
                                bounds.high[i] - here.at[i]) <= kOnBound;
    on_bound = on_bound || here.at_limit[i];
  }
  // On a bound the function may have a corner, where no quadratic fits.
  if (on_bound) {
    here.converged = !moving;
  } else if (here.converged && q) {
    describe_minimum(*q, here);
  }
  return here;
}

}  // namespace nefrisk
