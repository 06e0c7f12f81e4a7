// What the nodes of a tree need to draw a year. They meet its segments and
// shocks in the order of ShockedSegments, and an estimator supplies the draws
// of those. A node that passes some over moves the year's place on.
#pragma once

#include <vector>

#include "model/settlement.h"
#include "numeric/log_space.h"
#include "random/stream.h"

namespace nefrisk {

// How far a year has come: the segments and shocks that it has met, and the
// chances that it has used; see simulate/quick_years.h.
struct Place {
  static constexpr std::size_t kSegmentChances = 6;
  std::size_t segment = 0, shock = 0, chance = 0;

  Place operator+(const Place& other) const {
    return {segment + other.segment, shock + other.shock,
            chance + other.chance};
  }
};

// What the nodes above ask of one.
struct YearContext {
  double exposure = 1;
  double scale = 1;
  bool listed = false;  // does a cover want its claims one by one?
  // Once scaled, claims up to this may be added to the bulk instead.
  double small = kInf;
  // But not by an exact draw, if the order or the greatest of them matters.
  bool ranked = false;
  bool owned = false;  // does it want to know whose they are?
};

class Year {
 public:
  virtual ~Year() = default;

  // The next shock's factor, and the next segment's total.
  virtual double draw_factor() = 0;
  virtual double draw_segment(const YearContext& context) = 0;

  // A uniform draw, which is low in a bad year.
  virtual double draw_chance() = 0;
  // The same for one that decides much. If bad years are favoured, half of
  // these are raised to the fourth power.
  double leading_chance() {
    double chance = draw_chance();
    if (!favoured) return chance;
    chance = chance < 0.5 ? 2 * chance : square(square(2 - 2 * chance));
    chance = std::min(chance, 1 - kEpsilon);
    ratio *= 0.5 + 0.125 * std::pow(chance, -0.75);
    return chance;
  }

  Place next;
  // May nodes favour bad years? They then multiply `ratio` by how much likelier
  // they made this one.
  bool favoured = false;
  double ratio = 1;
  Stream* stream = nullptr;
  std::vector<double> claims;  // those that are listed, and not yet covered
  double bulk = 0;             // the sum of those that are not
  std::vector<Owned> owned;    // both, with their parts
  std::vector<double> parts;   // filled if there are several
  Accounts accounts;           // of the last programme that was settled
  std::vector<double> scratch;
  double work = 0;  // in simple draws, added to year by year
};

// The state of a fluid year, whose claims come in fractions of typical amounts.
struct FluidWalk {
  // The claims of one band. `addition` is what one more of them would bring.
  struct Flow {
    double number, amount, addition;
  };
  std::vector<Flow> flows;
  // Where each segment's flows start, and where the last one's end.
  std::vector<std::size_t> starts;
  std::vector<double> logs;  // of each shock's factor
  // Do annual terms add at their highest rate, and not at this year's?
  bool steepest = false;
  std::size_t segment = 0, shock = 0;

  // The start of the flows that have not been met yet.
  Flow* next() { return flows.data() + starts[segment]; }
};

}  // namespace nefrisk
