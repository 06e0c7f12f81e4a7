// Sobol points with a random digital shift. That makes each run of points
// unbiased, and runs with different shifts independent.
#pragma once

#include <boost/random/sobol.hpp>
#include <cstdint>
#include <vector>

#include "random/stream.h"

namespace nefrisk {

class SobolRun {
 public:
  // Keeps a pointer to the stream.
  SobolRun(std::size_t dimensions, Stream& stream)
      : stream_(&stream),
        sobol_(std::min(dimensions, kMostCoordinates)),
        shifts_(sobol_.dimension()),
        point_(dimensions) {
    for (std::uint64_t& shift : shifts_) shift = stream.bits();
  }

  // Boost leaves out the first point, which is the origin.
  std::vector<double>& next() {
    for (std::size_t d = 0; d < shifts_.size(); ++d) {
      const std::uint64_t bits = (first_ ? 0 : sobol_()) ^ shifts_[d];
      point_[d] = (static_cast<double>(bits >> 12U) + 0.5) * 0x1p-52;
    }
    for (std::size_t d = shifts_.size(); d < point_.size(); ++d)
      point_[d] = stream_->uniform();
    first_ = false;
    return point_;
  }

 private:
  // Later coordinates are no better than random ones.
  static constexpr std::size_t kMostCoordinates = 128;

  Stream* stream_;
  boost::random::sobol sobol_;
  std::vector<std::uint64_t> shifts_;
  bool first_ = true;
  std::vector<double> point_;
};

}  // namespace nefrisk
