#include "claim/event_cells.h"

#include <utility>

#include "claim/interpolated.h"

namespace nefrisk {
namespace {

using Point = EventCells::Point;

// The two halves of a cell are used, and in theory their error is 64 times less
// than that of the whole. This much is trusted.
constexpr double kGain = 8;
// In the logarithm of the amount: no cell is narrower than this.
constexpr double kLeastWidth = 1e-7;
// The first guess of G is held at so many amounts.
constexpr std::size_t kRoots = 1024;
// The law ends at this tail. Far beyond it, what is left of the errors would
// swamp the moments.
constexpr double kLastTail = 1e-16;
// The law is read by cubics, from so many nodes in each half of a cell, and no
// further apart than this in the logarithm of the amount.
constexpr double kFewestNodes = 4, kMostGap = 0.02;

void operator+=(Point& sum, const Point& other) {
  sum = {sum.value + other.value, sum.slope + other.slope,
         sum.bend + other.bend};
}

// Hermite's quintic through both ends of a cell, at the share u of its width.
Point quintic(const Point& low, const Point& high, double width, double u) {
  const double c1 = low.slope * width, c2 = low.bend * square(width) / 2;
  const double rise = high.value - low.value - c1 - c2;
  const double turn = high.slope * width - c1 - 2 * c2;
  const double twist = high.bend * square(width) / 2 - c2;
  const double c3 = 10 * rise - 4 * turn + twist;
  const double c4 = 7 * turn - 15 * rise - 2 * twist;
  const double c5 = 6 * rise - 3 * turn + twist;
  return {
      low.value + u * (c1 + u * (c2 + u * (c3 + u * (c4 + u * c5)))),
      (c1 + u * (2 * c2 + u * (3 * c3 + u * (4 * c4 + u * 5 * c5)))) / width,
      (2 * c2 + u * (6 * c3 + u * (12 * c4 + u * 20 * c5))) / square(width)};
}

}  // namespace

EventCells::EventCells(double least, double most)
    : start_(std::log(least)), width_(std::log(most) - start_), cells_(1) {}

std::vector<double> EventCells::roots_of(const ClaimLaw& law,
                                         double rate) const {
  std::vector<double> roots;
  for (std::size_t i = 0; i <= kRoots; ++i) {
    const double at = start_ + width_ * static_cast<double>(i + 1) / kRoots;
    roots.push_back(std::sqrt(rate * law.tail(std::exp(at))));
  }
  return roots;
}

std::size_t EventCells::halves_of(std::size_t cell) {
  if (cells_[cell].halves == 0) {
    cells_[cell].halves = static_cast<std::uint32_t>(cells_.size());
    cells_.resize(cells_.size() + 2);
  }
  return cells_[cell].halves;
}

void EventCells::add(const Curve& curve, const Goal& goal) {
  add(0,
      {start_, width_, curve(std::exp(start_)),
       curve(std::exp(start_ + width_))},
      curve, goal);
}

void EventCells::add(std::size_t cell, const Span& span, const Curve& curve,
                     const Goal& goal) {
  const auto& [start, width, low, high] = span;
  if (low.value == 0) return;
  const auto place =
      static_cast<std::size_t>((start + width - start_) / width_ * kRoots);
  const double allowed =
      goal.aim *
      std::max({goal.root_rate * (*goal.roots)[place], high.value, goal.least});
  // A curve that hardly falls is a straight line, whatever its derivatives.
  const double fall = low.value - high.value;
  std::array<Point, 3> points{Point{low.value, -fall / width},
                              Point{low.value - fall / 2, -fall / width},
                              Point{high.value, -fall / width}};
  if (fall > allowed && width > kLeastWidth) {
    const Point middle = curve(std::exp(start + width / 2));
    const Point guess = quintic(low, high, width, 0.5);
    // These weights make the three misses count about as they would in the
    // cell.
    const double miss =
        std::max({std::abs(middle.value - guess.value),
                  std::abs(middle.slope - guess.slope) * width / 4,
                  std::abs(middle.bend - guess.bend) * square(width) / 24});
    // A miss that is large beside the fall shows a kink, where less is gained.
    if (!(miss <= std::min(kGain * allowed, std::max(fall / 20, allowed)))) {
      const std::size_t halves = halves_of(cell);
      add(halves, {start, width / 2, low, middle}, curve, goal);
      add(halves + 1, {start + width / 2, width / 2, middle, high}, curve,
          goal);
      return;
    }
    points = {low, middle, high};
  }
  for (std::size_t k = 0; k < points.size(); ++k)
    cells_[cell].sums[k] += points[k];
}

void EventCells::merge(std::size_t cell, const EventCells& other,
                       std::size_t its) {
  const Cell& given = other.cells_[its];
  for (std::size_t k = 0; k < given.sums.size(); ++k)
    cells_[cell].sums[k] += given.sums[k];
  if (given.halves == 0) return;
  const std::size_t halves = halves_of(cell);
  for (const std::size_t side : {0, 1})
    merge(halves + side, other, given.halves + side);
}

// Visits each half of the smallest cells in order. `span` has the sum of the
// curves that ended in larger cells.
template <class Visit>
void EventCells::walk(std::size_t cell, const Span& span, Visit& visit) const {
  std::array<Point, 3> points{
      span.low, quintic(span.low, span.high, span.width, 0.5), span.high};
  for (std::size_t k = 0; k < points.size(); ++k)
    points[k] += cells_[cell].sums[k];
  for (const std::size_t side : {0, 1}) {
    const Span half{span.start + static_cast<double>(side) * span.width / 2,
                    span.width / 2, points[side], points[side + 1]};
    if (cells_[cell].halves == 0) {
      visit(half);
    } else {
      walk(cells_[cell].halves + side, half, visit);
    }
  }
}

Claim EventCells::law(double rate) const {
  std::vector<TailNode> nodes{{0, 1, true}};
  auto visit = [&](const Span& span) {
    const int count =
        static_cast<int>(std::max(kFewestNodes, span.width / kMostGap));
    for (int k = 0; k < count && nodes.back().tail > 0; ++k) {
      const double u = static_cast<double>(k) / count;
      const double tail =
          quintic(span.low, span.high, span.width, u).value / rate;
      nodes.push_back({std::exp(span.start + u * span.width),
                       tail > kLastTail ? std::min(tail, 1.0) : 0,
                       nodes.size() == 1});
    }
  };
  walk(0, {start_, width_, {}, {}}, visit);
  nodes.push_back({std::exp(start_ + width_), 0});
  return interpolated(std::move(nodes));
}

}  // namespace nefrisk
