// Likelihoods of single claims under the lognormal, Pareto and Weibull laws.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace nefrisk {

class SingleLikelihood {
 public:
  // meanlog and sdlog, or shape and scale.
  using Parameters = std::array<double, 2>;
  // A Pareto law with this shape is exponential, for any practical purpose.
  static constexpr double kMostParetoShape = 1e6;

  SingleLikelihood(std::string family, const double* claims, std::size_t rows);

  double operator()(Parameters parameters) const;
  Parameters maximise() const;
  // The inverse of the observed information: both variances, then the
  // covariance.
  std::array<double, 3> covariance(Parameters parameters) const;

 private:
  // The best parameters with one of them given: the Pareto scale or Weibull
  // shape.
  Parameters pareto_at(double scale) const;
  Parameters weibull_at(double shape) const;

  template <class Term>
  double average(Term term) const;

  std::string family_;
  double center_ = 0;         // the mean of the claims' logarithms
  std::vector<double> logs_;  // less that mean
};

}  // namespace nefrisk
