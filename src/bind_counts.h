// The recycled parameters of a count law's d, p, q and r functions.
#pragma once

#include "bind.h"

namespace nefrisk {

class CountParameters {
 public:
  CountParameters(const std::string& family, const Rcpp::NumericVector& size,
                  const Rcpp::NumericVector& mu)
      : make_(CountLaw::maker(family)), size_(size), mu_(mu) {}

  std::size_t length() const {
    return recycled_size({size_.size(), mu_.size()});
  }
  bool periodic() const {
    return length() > 0 && length() % size_.size() == 0 &&
           length() % mu_.size() == 0;
  }
  // NA if a parameter is, and otherwise NaN.
  double flaw(std::size_t i) const {
    if (std::isnan(size_[i])) return size_[i];
    return std::isnan(mu_[i]) ? mu_[i] : kNaN;
  }
  bool repeats(std::size_t i) const {
    return i > 0 && size_[i] == size_[i - 1] && mu_[i] == mu_[i - 1];
  }
  // Is the count surely 0?
  bool degenerate(std::size_t i) const {
    return size_[i] >= 0 && mu_[i] >= 0 && mu_[i] < kInf &&
           (size_[i] == 0 || mu_[i] == 0);
  }
  std::optional<CountLaw> law(std::size_t i) const {
    if (!CountLaw::supports(size_[i], mu_[i])) return std::nullopt;
    return make_(size_[i], mu_[i]);
  }

 private:
  CountLaw::Maker make_;
  Recycled size_;
  Recycled mu_;
};

}  // namespace nefrisk
