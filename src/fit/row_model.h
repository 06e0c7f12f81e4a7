// The log likelihood of one row of a regression. Its variables are the linear
// predictor, eta = x' beta + offset, and a few "extras" that all rows share,
// such as the log of a count's size.
#pragma once

#include <array>
#include <memory>

#include "claim/claim_family.h"
#include "count/count_family.h"
#include "fit/claim_fit.h"

namespace nefrisk {

inline constexpr std::size_t kMostExtras = 3;

// Variable 0 is eta, and the extras follow.
struct RowTerms {
  double value;
  std::array<double, kMostExtras + 1> slope;
  // Minus the second derivatives; [a][b] is set for b <= a.
  std::array<std::array<double, kMostExtras + 1>, kMostExtras + 1> bend;
};

class RowModel {
 public:
  virtual ~RowModel() = default;
  virtual void set_extras(const Point& /*extras*/) {}
  virtual void terms(std::size_t row, double eta, RowTerms& terms) const = 0;
};

// The models keep their pointers, to one value for each row.

// A count with mean exposure exp(eta) and size exposure exp(extra). With no
// extra it is Poisson. `exposure` may be null.
std::unique_ptr<RowModel> count_rows(const CountFamily& family, const double* n,
                                     const double* exposure);

// The total of n claims with mean exp(eta), and a variance in proportion to
// that mean to a `power` above 1. This is the part of the log likelihood that
// moves with eta, for claims whose squared coefficient of variation is 1 at
// eta = `center`. Below a power of 2, that is Tweedie's law on an exposure n.
std::unique_ptr<RowModel> closed_rows(const double* total, const double* n,
                                      double power, double center);

// One claim, which is exp(eta) times a draw from the law at the extras.
std::unique_ptr<RowModel> scaled_rows(const double* total, LawAt law_at);

}  // namespace nefrisk
