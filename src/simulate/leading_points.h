// Chances for quick_years.h that favour bad years, from Sobol points.
//
// Under the model, the rarity t_d = -log(chance d) is exponential with mean 1.
// A point's first coordinate picks one of three ways to draw them instead: as
// they are; all together, with means m_d; or one of them, picked with
// probability p_d, with the mean M. With f(t, m) = exp(t - t / m) / m, and
// shares a, b and c for the ways, the point's weight is
//
//   1 / (a + b (the product of f(t_d, m_d)) + c (the sum of p_d f(t_d, M))).
//
// The m_d are the mean rarities of a pilot's worst years, as in the
// cross-entropy method.
#pragma once

#include "simulate/sobol.h"

namespace nefrisk {

class LeadingPoints {
 public:
  // Before a pilot, no rarity leads.
  explicit LeadingPoints(std::size_t dimensions);
  // `means` has the m_d.
  explicit LeadingPoints(const std::vector<double>& means);

  class Run {
   public:
    // Keeps pointers to both.
    Run(const LeadingPoints& points, Stream& stream)
        : points_(&points), sobol_(points.dimensions_ + 1, stream) {}
    // Moves on to the next point, and gives its weight.
    double next();
    const double* chances() const { return chances_; }

   private:
    const LeadingPoints* points_;
    SobolRun sobol_;
    double* chances_ = nullptr;
  };

 private:
  struct Lead {
    std::size_t dimension;
    double mean, chance;
  };
  std::size_t dimensions_;
  std::vector<Lead> leads_;
  double log_product_ = 0;  // of the m_d
};

}  // namespace nefrisk
