// The amounts at which the law of a covered total may bend or jump: sums of
// heavy atoms, such as limits, plus one knot of a claim or of the annual terms.
#pragma once

#include <vector>

#include "total/transform.h"

namespace nefrisk {

class Landmarks {
 public:
  Landmarks() = default;
  // No grain is sought below `least`.
  Landmarks(const ClaimsTotal& total, double least);

  // In order, from 0.
  std::vector<double> up_to(double top) const;
  // Their common_unit().
  double unit(double least) const;
  // The span of the claims, if they are all atoms.
  double grain() const { return grain_; }

 private:
  std::vector<double> steps_, offsets_{0};
  double grain_ = kNaN;
};

}  // namespace nefrisk
