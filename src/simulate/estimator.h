// What each estimator of P(S > x) gives the driver in estimate.h.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <vector>

#include "numeric/log_space.h"
#include "numeric/workers.h"
#include "random/stream.h"

namespace nefrisk {

class TooFarOut : public std::runtime_error {
 public:
  TooFarOut()
      : std::runtime_error(
            "`x` is too far out to simulate in double precision. Use `method = "
            "\"exact\"`.") {}
};

// Sums of samples in each of a few equally likely strata.
class Tally {
 public:
  struct Stratum {
    double count = 0, sum = 0, squares = 0;
  };

  explicit Tally(std::size_t strata) : strata_(strata) {}

  // Takes `samples` values of sample(u), where u is uniform on each stratum of
  // (0, 1) in turn, beginning with that of sample number `first`.
  template <class Sample>
  void add(std::size_t first, std::size_t samples, Stream& stream,
           Sample sample) {
    const double width = 1 / static_cast<double>(strata_.size());
    std::size_t index = first % strata_.size();
    for (std::size_t i = 0; i < samples; ++i) {
      const double value =
          sample((static_cast<double>(index) + stream.uniform()) * width);
      Stratum& stratum = strata_[index];
      stratum.count += 1;
      stratum.sum += value;
      stratum.squares += square(value);
      largest_ = std::max(largest_, value);
      if (++index == strata_.size()) index = 0;
    }
  }

  void merge(const Tally& other) {
    for (std::size_t i = 0; i < strata_.size(); ++i) {
      strata_[i].count += other.strata_[i].count;
      strata_[i].sum += other.strata_[i].sum;
      strata_[i].squares += other.strata_[i].squares;
    }
    largest_ = std::max(largest_, other.largest_);
  }

  const std::vector<Stratum>& strata() const { return strata_; }
  double largest() const { return largest_; }

 private:
  std::vector<Stratum> strata_;
  double largest_ = 0;
};

class Estimator {
 public:
  struct Traits {
    double log_unit = 0;      // of the samples
    double cost = 1;          // of one sample, in units of one simple draw
    bool stratified = false;  // does sample(u) use u?
    // If set, the samples estimate P(0 < S <= x), and this is log P(S > 0).
    double log_positive = kNaN;
  };

  virtual ~Estimator() = default;
  virtual Traits traits() const = 0;
  // Before a long run, may learn from a pilot whose samples are not counted.
  virtual void tune(Stream& /*stream*/, Workers& /*workers*/) {}
  // Passes its own sampling function to tally.add(), which inlines it.
  virtual void sample(std::size_t first, std::size_t samples, Stream& stream,
                      Workers& workers, Tally& tally) const = 0;
};

// Sums of decimal amounts miss an amount that they equal by a few roundings.
inline double fuzzed(double x) { return x * (1 + 1e-13); }

}  // namespace nefrisk
