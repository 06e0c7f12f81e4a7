// The one form in which a total goes into another: its law, and a second law
// with each tail raised by its error. Asking both gives the error of any
// answer, also when the total is one segment of many; see bracketed.h.
#pragma once

#include "exact/engine.h"
#include "model/node.h"
#include "total/reading.h"

namespace nefrisk {

// How some answers were found.
struct Quality {
  Route route = Route::kInversion;
  // For tables: the relative error that answers should be within, or else this
  // absolute one for a lower tail.
  double target = 0;
  double absolute = 0;
  // Of a simulation: its size, and the relative standard error of its 99.5%
  // point. The raised law is then one standard error away.
  double years = 0;
  double error = 0;

  // Keeps the worse of each.
  void add(const Quality& other) {
    route = std::max(route, other.route);
    target = std::max(target, other.target);
    absolute = std::max(absolute, other.absolute);
    if (other.years > 0 && other.error >= error) years = other.years;
    error = std::max(error, other.error);
  }
};

// A table is good to five digits, and for a lower tail to 1e-8.
inline constexpr Quality kTabled{Route::kTable, 1e-5, 1e-8};

struct Table {
  Claim best, raised;
  Quality quality{};
  std::size_t nodes = 0;  // its size
};

// Past the last node that has a digit, the tail goes on as a power.
Table make_table(TailNodes nodes, const Tree& tree, Quality quality);

}  // namespace nefrisk
