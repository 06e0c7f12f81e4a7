#include "total/reading.h"

namespace nefrisk {
namespace {

constexpr double kRinging = 3;  // steps on each side of a knot

double fourth_difference(const std::vector<double>& t, std::size_t k) {
  return std::abs(t[k - 2] + t[k + 2] - 4 * (t[k - 1] + t[k + 1]) + 6 * t[k]);
}

// The largest at so many points from `first`.
double roughness(const std::vector<double>& tails, std::size_t first,
                 std::size_t points) {
  double most = 0;
  for (std::size_t k = first; k < first + points; ++k)
    most = std::max(most, fourth_difference(tails, k));
  return most;
}

// Where the ringing near point k is centred, in steps.
double centre(const std::vector<double>& tails, std::size_t k) {
  double sum = 0;
  double moment = 0;
  for (std::size_t i = k - 4; i < k + 4; ++i) {
    sum += fourth_difference(tails, i);
    moment += fourth_difference(tails, i) * (static_cast<double>(i) + 0.5);
  }
  return moment / sum;
}

// In order, and far enough apart for four values to be left between them.
std::vector<double> find_knots(const std::vector<double>& tails, double step,
                               const std::vector<double>& suspects,
                               double slight) {
  std::vector<Atom> rough;
  for (const double at : suspects) {
    const auto k = static_cast<std::size_t>(std::round(at / step));
    if (k < 10 || k + 9 > tails.size()) continue;
    const double own = roughness(tails, k - 2, 4);
    const double near =
        std::sqrt(roughness(tails, k - 7, 2) * roughness(tails, k + 5, 2));
    // Continuing to a knot costs some twenty times the roughness near it.
    if (own > 30 * near &&
        own > slight * std::min(tails[k], 1.001 - tails[k]) + 1e-11 * tails[0])
      rough.push_back(
          {at, own * std::exp(-std::abs(centre(tails, k) - at / step))});
  }
  std::stable_sort(rough.begin(), rough.end(),
                   [](Atom a, Atom b) { return a.mass > b.mass; });
  std::vector<double> knots{0};
  const double apart = (2 * kRinging + 4) * step * (1 - 1e-9);
  for (const Atom& place : rough) {
    const auto next = std::lower_bound(knots.begin(), knots.end(), place.at);
    if (place.at - next[-1] >= apart &&
        (next == knots.end() || *next - place.at >= apart))
      knots.insert(next, place.at);
  }
  return knots;
}

// The polynomial through up to six nodes at one end of a run, by Neville's
// rule. A higher degree is taken only while its correction is the smaller.
double continued(const TailNodes& run, double at) {
  const std::ptrdiff_t size =
      std::min<std::ptrdiff_t>(6, run.end() - run.begin());
  TailNodes near = at < run[0].at
                       ? TailNodes(run.begin(), run.begin() + size)
                       : TailNodes(run.rbegin(), run.rbegin() + size);
  double last = kInf;
  for (std::size_t order = 1; order < near.size(); ++order) {
    const double before = near[0].tail;
    for (std::size_t k = 0; k + order < near.size(); ++k) {
      near[k].tail += (near[k + 1].tail - near[k].tail) * (at - near[k].at) /
                      (near[k + order].at - near[k].at);
    }
    const double correction = std::abs(near[0].tail - before);
    if (order > 2 && correction > last) return before;
    last = order > 1 ? std::max(correction, last / 50) : correction;
  }
  return near[0].tail;
}

}  // namespace

TailNodes read_smooth(const std::vector<double>& tails, double step,
                      const std::vector<double>& suspects, double slight) {
  const std::vector<double> knots = find_knots(tails, step, suspects, slight);
  TailNodes nodes;
  double before = kNaN;
  std::size_t k = 1;
  for (std::size_t i = 0; i < knots.size(); ++i) {
    const double next = i + 1 < knots.size() ? knots[i + 1] : kInf;
    TailNodes run;
    for (; k + 1 < tails.size(); ++k) {
      const double at = (static_cast<double>(k) + 0.5) * step;
      if (at > next - kRinging * step) break;
      // The lattice's tail is a midpoint rule; this is Euler and Maclaurin's
      // correction of it.
      const double bend = tails[k - 1] - 2 * tails[k] + tails[k + 1];
      if (at >= knots[i] + kRinging * step)
        run.push_back({at, tails[k] + bend / 24});
    }
    if (run.size() < 2) break;
    const double after = continued(run, knots[i]);
    nodes.push_back({knots[i], after, true, i > 0 ? before - after : 0});
    nodes.insert(nodes.end(), run.begin(), run.end());
    if (next < kInf) before = continued(run, next);
  }
  return nodes;
}

TailNodes read_steps(const std::vector<double>& tails, double step) {
  TailNodes nodes{{0, tails[0], true}};
  const double noise = 1e-13 * tails[0];
  for (std::size_t k = 1; k < tails.size(); ++k) {
    const double mass = tails[k - 1] - tails[k];
    if (k % 2 == 0) {
      nodes.push_back({static_cast<double>(k) * step, tails[k], true, mass});
    } else if (std::abs(mass) > 1e-9 * tails[k] + 100 * noise) {
      return {};
    }
  }
  return nodes;
}

}  // namespace nefrisk
