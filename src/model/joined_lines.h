// The totals of lines that a Gaussian or Student copula joins. Line j has the
// score X_j, and its total is its quantile at the chance of a higher score.
//
// Bad years are drawn along rays. A ray belongs to one score X_k: that of a
// line, or that of their weighted sum, which is number 0. With r_k the
// correlations of the scores with X_k, and df the degrees of freedom,
//
//   X = r_k t + sqrt((df + t^2) / W) R   has the law of X given X_k = t,
//
// where R is normal and independent of X_k, and W is chi-squared with df + 1
// degrees. So one draw of R and W serves many t. Those come from a law that
// favours high scores by the ratio g(t). If score k is picked with probability
// p_k, a point has been made more likely by
//
//   the sum over k of p_k g(X_k),
//
// whichever ray it lies on. Lines that are bad together are thus found along
// the first ray, and one that is bad alone along its own. No total need rise
// along a ray, so atoms and negative correlations are no obstacle.
#pragma once

#include "claim/quantile_table.h"
#include "model/factor.h"
#include "model/scores.h"

namespace nefrisk {

struct Copula {
  std::vector<double> correlations;  // a positive semidefinite matrix
  double df;                         // infinite for the Gaussian
};

class JoinedLines {
 public:
  JoinedLines(const std::vector<Claim>& laws, const Copula& copula);

  std::size_t size() const { return lines_.size(); }
  const QuantileTable& line(std::size_t j) const { return lines_[j]; }
  // Turns size() + 1 chances into the lines' totals, with nothing favoured.
  void draw(double* numbers) const;

  struct Ray {
    // r_k and R, for the weighted sum and then for each line.
    std::vector<double> along, across;
    double chi_squared = 0;
  };
  std::size_t ray_chances() const { return size() + 2; }
  void aim(const double* chances, Ray& ray) const;
  // Fills in the totals at the point that the share `chance` of a ray lies
  // beyond, and gives the ratio by which it is favoured.
  double point(const Ray& ray, double chance, double* totals) const;
  // The work of each, in simple draws.
  double aim_work() const;
  double point_work() const { return 10 + 1.2 * static_cast<double>(size()); }

 private:
  const double* row(std::size_t k) const { return &factor_[k * size()]; }
  double product(std::size_t k, const double* normals) const;

  std::vector<QuantileTable> lines_;
  double df_;
  Scores scores_;
  // W over its degrees, for df and for df + 1 of them.
  Factor plain_, given_;
  // Row k holds X_k in terms of independent normals, the weightiest first.
  std::vector<double> factor_;
  std::vector<double> picks_;  // the p_k
};

}  // namespace nefrisk
