// The transform M(t) = E exp(t S) of a loss whose claims are all NefClaims,
// along one vertical line, less the constants that would swamp it.
#pragma once

#include "model/loss.h"

namespace nefrisk {

class Transform {
 public:
  // A value, with the size of the numbers that were rounded on the way to it.
  struct Rounded {
    Complex value;
    double size;
  };

  Transform(const Loss& loss, double tilt) : loss_(&loss) {
    const double whole = cumulant(tilt);
    near_one_ = whole < 1;
    excess_ = whole - loss.log_zero();
    if (excess_ < 1) excess_ = over_zero(tilt);
  }

  template <class T>
  T cumulant(T t) const {
    T total = 0;
    for (const Segment& s : loss_->segments()) {
      total += s.count.cumulant(s.claim.nef->cumulant(t));
    }
    return total;
  }

  // (M(t) - 1) damping, where damping = exp(-offset)
  Rounded less_one(Complex t, Complex offset, Complex damping) const {
    const Complex k = cumulant(t);
    if (near_one_) return round(expm1(k) * damping, 0);
    return difference(k, 0, offset);
  }

  // (M(t) - P(S = 0)) exp(-offset)
  Rounded less_atom(Complex t, Complex offset) const {
    const double log_zero = loss_->log_zero();
    if (excess_ >= 1) return difference(cumulant(t), log_zero, offset);
    if (excess_ > 1e-18) {
      return round(expm1(over_zero(t)) * exp(log_zero - offset), -log_zero);
    }
    // A single claim is all that counts, and its transform may underflow.
    Complex total = 0;
    for (const Segment& s : loss_->segments()) {
      total += s.single_rate(-kInf) *
               exp(s.claim.nef->cumulant(t) + log_zero - offset);
    }
    return round(total, magnitude(offset));
  }

 private:
  template <class T>
  T over_zero(T t) const {
    T total = 0;
    for (const Segment& s : loss_->segments()) {
      total += s.count.over_zero(s.claim.nef->cumulant(t));
    }
    return total;
  }

  static Rounded round(Complex value, double exponent) {
    return {value, magnitude(value) * (2 + exponent)};
  }

  static Rounded difference(Complex k, double constant, Complex offset) {
    const Rounded first = round(exp(k - offset), magnitude(k));
    if (constant - offset.real() < -45) return first;
    const Complex second = exp(constant - offset);
    return {first.value - second, first.size + 2 * magnitude(second)};
  }

  const Loss* loss_;
  bool near_one_;
  double excess_;  // log(M(tilt) / P(S = 0))
};

}  // namespace nefrisk
