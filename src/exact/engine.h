// What each numerical engine answers. Questions has dealt with the amounts
// and levels at or beyond the ends of the loss's range.
#pragma once

#include <vector>

#include "numeric/log_space.h"

namespace nefrisk {

// A probability, as the logarithms of it and of its complement.
struct Level {
  double log_lower;
  double log_upper;
  double rounding;  // the absolute error with which the user gave it
};

// min((S - retention)+, limit)
struct Layer {
  double retention;
  double limit;
};

// A number with its estimated relative error.
struct Approximation {
  double value = 0;
  double error = 0;
};

// Adds an absolute error that comes from the claim's law.
inline LogValue with_doubt(LogValue value, double doubt) {
  if (doubt > 0 && value.log > -kInf)
    value.error += doubt * std::exp(-value.log);
  return value;
}

// How an answer was found, from the most accurate way to the least.
enum class Route { kInversion, kQuadrature, kGrid, kTable, kSampled };

// The questions that engines and whole models share.
class Distribution {
 public:
  virtual ~Distribution() = default;

  // The least accurate one that an answer has taken so far.
  virtual Route route() const = 0;
  // The relative error that a value with this logarithm should be within.
  virtual double target(double log_value) const = 0;
  virtual double quantile_target() const = 0;

  // Upper tails need be no closer than this absolute error, if that saves work.
  virtual void tolerate(double /*error*/) {}

  virtual std::vector<LogValue> tails(const std::vector<double>& x,
                                      bool lower) = 0;
  virtual std::vector<LogValue> densities(const std::vector<double>& x) = 0;
  virtual std::vector<LogValue> layers(const std::vector<Layer>& layers) = 0;
  virtual std::vector<Approximation> quantiles(
      const std::vector<Level>& levels) = 0;
};

class Engine : public Distribution {
 public:
  // Each segment's mean over the worst outcomes, whose probability is
  // exp(log_upper) and whose least total is `quantile`.
  virtual std::vector<Approximation> contributions(double log_upper,
                                                   double quantile) = 0;
};

}  // namespace nefrisk
