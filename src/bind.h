// What the bindings share. Only they touch R objects, and only on R's thread.
#pragma once

#include <Rcpp/Lightest>
#include <cstdint>
#include <vector>

#include "model/loss.h"
#include "numeric/workers.h"

namespace nefrisk {

// From the list that core_settings() makes in R.
Workers make_workers(const Rcpp::List& settings);

// Two draws from R's generator, so that set.seed() fixes every stream.
std::uint64_t draw_seed();

Count as_count(const Rcpp::List& count);
Claim as_claim(const Rcpp::List& claim);

inline double number(const Rcpp::List& list, const char* name) {
  return Rcpp::as<double>(list[name]);
}
inline std::string text(const Rcpp::List& list, const char* name) {
  return Rcpp::as<std::string>(list[name]);
}

// A view of a numeric vector that recycles, and is safe to read on any thread.
class Recycled {
 public:
  explicit Recycled(const Rcpp::NumericVector& vector)
      : values_(vector.begin()),
        size_(static_cast<std::size_t>(vector.size())) {}

  std::size_t size() const { return size_; }
  const double* data() const { return values_; }
  double operator[](std::size_t i) const {
    if (size_ == 0) return kNaN;
    return values_[i < size_ ? i : size_ == 1 ? 0 : i % size_];
  }

 private:
  const double* values_;
  std::size_t size_;
};

// The numbers in one element of a list, or null if it has none of that name.
inline const double* column_of(const Rcpp::List& list, const char* name) {
  return list.containsElementNamed(name) ? REAL(list[name]) : nullptr;
}

// The length of a d, p or q function's result.
inline std::size_t recycled_size(std::initializer_list<std::size_t> sizes) {
  return std::min(sizes) == 0 ? 0 : std::max(sizes);
}

// What a bad set of parameters gives: NA if one of them is, and otherwise NaN.
inline double flaw_of(std::initializer_list<double> parameters) {
  for (const double value : parameters) {
    if (std::isnan(value)) return value;
  }
  return kNaN;
}

inline Rcpp::NumericVector new_numbers(std::size_t size) {
  return Rcpp::no_init(static_cast<R_xlen_t>(size));
}

// One member of each row, as a numeric vector.
template <class Row, class Member>
Rcpp::NumericVector column(const std::vector<Row>& rows, Member member) {
  Rcpp::NumericVector values = new_numbers(rows.size());
  std::transform(
      rows.begin(), rows.end(), values.begin(),
      [member](const Row& row) { return static_cast<double>(row.*member); });
  return values;
}

// The logarithms of a probability and its complement, as a q function takes it.
struct LogTails {
  double lower, upper;
};
LogTails log_tails(double p, bool lower, bool log);

}  // namespace nefrisk
