// The likelihood of Tweedie's law: a Poisson count of gamma claims, of which
// only the total y is seen. With x = eta - center, a row of exposure e has
//
//   mean total  e exp(eta),      mean count  e rate exp(q x),
//
// where q = 2 - power and r = power - 1 = 1 - q. A claim has the shape q / r.
// A total of 0 has the chance of no claim. Any other has
//
//   log density = H(v, shape) - exp(v) g(t, shape) - log y,
//   g = E(q t) + shape E(-r t),      E(u) = exp(u) - 1 - u.
//
// Here t is the log of the row's mean total over y, and v is the log of its
// mean count if t were 0. The term in g is half the scaled deviance. H, the
// height, is the log density at 1 of a total with mean 1. Only that needs the
// series over the count, and it does not depend on eta; so a few values of it
// serve all the rows.
#pragma once

#include <optional>

#include "fit/row_model.h"

namespace nefrisk {

// The extras are log rate and, unless it is given, log shape. It keeps the
// pointers, to one value for each of the `rows`; `exposure` may be null.
std::unique_ptr<RowModel> tweedie_rows(const double* total,
                                       const double* exposure, std::size_t rows,
                                       double center,
                                       std::optional<double> shape,
                                       Workers& workers);

}  // namespace nefrisk
