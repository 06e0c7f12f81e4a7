// Years from quasi-random points, which favour bad ones and are weighted for
// it.
#pragma once

#include <memory>
#include <vector>

#include "model/joined_lines.h"
#include "model/node.h"
#include "numeric/workers.h"

namespace nefrisk {

class WeightedYears {
 public:
  struct Drawn {
    double total, weight;
    const double* parts;
  };
  class Run {
   public:
    virtual ~Run() = default;
    // The years of the next point. On average their weights add up to 1.
    virtual const std::vector<Drawn>& next() = 0;
  };

  virtual ~WeightedYears() = default;
  // It keeps a pointer to the stream.
  virtual std::unique_ptr<Run> run(Stream& stream) const = 0;

  std::vector<double> pilot;  // some totals, in order
  double cost = 0;            // of a point, in simple draws
  double years = 1;           // of a point
};

// Those of any tree; see quick_years.h and leading_points.h.
std::unique_ptr<WeightedYears> led_years(const Tree& tree, Stream& pilot,
                                         Workers& workers);
// Those of joined lines, along rays. They keep a pointer to the lines.
std::unique_ptr<WeightedYears> ray_years(const JoinedLines& lines,
                                         Stream& pilot);

}  // namespace nefrisk
