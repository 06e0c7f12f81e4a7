// The numerical questions to a model, for any amount or level. A missing input,
// NaN, gives a missing answer with no error.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "exact/engine.h"
#include "numeric/workers.h"

namespace nefrisk {

class Answers : public Distribution {
 public:
  // Each part's mean over the worst outcomes.
  virtual std::vector<Approximation> contributions(Level level) = 0;
  // Each part's E[S_j; S > x], for x > 0.
  virtual std::vector<LogValue> means_beyond(double x) = 0;
};

struct EngineOptions {
  // "auto", or for tests "integral", "series" or "grid".
  std::string name;
  double grid_megabytes;
  Workers* workers;
  bool repeated = false;  // will like questions be asked again and again?
  // A relative error that will do, if it is more than a method aims for.
  double enough = 0;
};

}  // namespace nefrisk
