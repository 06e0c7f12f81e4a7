// The Cholesky factor of a symmetric matrix, without the variables that those
// before them account for. That is how glm() treats an aliased column, and what
// LAPACK's routines cannot do.
#pragma once

#include <cstddef>
#include <vector>

namespace nefrisk {

class Cholesky {
 public:
  // `matrix` is by rows, and only its lower triangle is read. A variable is
  // left out if it is not `wanted`, or if its pivot is at most `tolerance`
  // times its diagonal element.
  Cholesky(std::vector<double> matrix, std::vector<bool> wanted,
           double tolerance);

  const std::vector<bool>& kept() const { return kept_; }
  // By rows, in its lower triangle. A variable that is left out has a row, and
  // a column of 0.
  const std::vector<double>& factor() const { return factor_; }
  // Variables that are left out get 0.
  std::vector<double> solve(std::vector<double> right) const;

 private:
  std::vector<double> factor_;
  std::vector<bool> kept_;
};

}  // namespace nefrisk
