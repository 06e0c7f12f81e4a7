#pragma once

#include <stdexcept>

// Rcpp names an R condition after the C++ type that was thrown, so this type
// stands outside the namespace and arrives in R as a "nefrisk_error".
class nefrisk_error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A method would pass the cap on memory, and another may not.
class nefrisk_too_large : public nefrisk_error {
 public:
  using nefrisk_error::nefrisk_error;
};
