// A sum of falling functions of an amount, as quintics in its logarithm on
// cells that are halves of halves; see events.h.
#pragma once

#include <cstdint>

#include "claim/claim_law.h"

namespace nefrisk {

class EventCells {
 public:
  // A function and its first two derivatives in the logarithm of the amount.
  struct Point {
    double value = 0, slope = 0, bend = 0;
  };
  using Curve = std::function<Point(double amount)>;
  struct Goal {
    double aim;
    double root_rate;  // sqrt(r)
    double least;      // smaller values are held only to the aim at this
    const std::vector<double>* roots;  // sqrt(G), from roots_of()
  };

  EventCells(double least, double most);

  // The root of `rate` times a law's tail, at even steps through the range.
  std::vector<double> roots_of(const ClaimLaw& law, double rate) const;
  void add(const Curve& curve, const Goal& goal);
  // `other` must have the same range.
  void add(const EventCells& other) { merge(0, other, 0); }
  // The law whose tail is the sum over its value at 0, which is `rate`.
  Claim law(double rate) const;

 private:
  struct Cell {
    // The sums at its ends and its middle, over the curves that are known there
    // and need no smaller cell.
    std::array<Point, 3> sums{};
    std::uint32_t halves = 0;  // the place of the first, if it has any
  };
  struct Span {
    double start, width;
    Point low, high;
  };
  std::size_t halves_of(std::size_t cell);
  void add(std::size_t cell, const Span& span, const Curve& curve,
           const Goal& goal);
  void merge(std::size_t cell, const EventCells& other, std::size_t its);
  template <class Visit>
  void walk(std::size_t cell, const Span& span, Visit& visit) const;

  double start_, width_;
  std::vector<Cell> cells_;
};

}  // namespace nefrisk
