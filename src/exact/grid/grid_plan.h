// What all the grids for amounts up to one `top` share.
//
// cap      Claims are capped just past the top. That changes no probability at
//          or below it, and gives even a heavy tail a transform to tilt.
// contour  The tilt and the period; see contour.h.
// span     A step of which the atoms are all multiples, such as a limit or a
//          cent. A segment whose atoms lie on it is "aligned".
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "exact/contour.h"
#include "exact/grid/few_claims.h"
#include "exact/grid/sawtooth.h"

namespace nefrisk {

class GridPlan {
 public:
  // `loss` must make no use of closed sums. With no points the plan is blank.
  // Unless it is `thorough`, it passes over a span that alone would make every
  // grid large, since the atoms seldom need it.
  GridPlan(const Loss& loss, double top, double widths, std::size_t most_points,
           bool thorough = false);

  const Loss& loss() const { return tilting_.loss(); }
  const ClaimLaw& claim(std::size_t segment) const {
    return *loss().segments()[segment].claim;
  }
  const Contour& contour() const { return contour_; }
  double top() const { return top_; }
  // The least amount that these grids can be read at.
  double bottom() const;
  // The log of the transform of the positive loss, at frequency 0.
  double log_scale() const { return log_scale_; }
  // See Tilting.
  double magnification() const { return magnification_; }

  double cap() const { return cap_; }
  // Claims beyond this add nothing to the transform.
  double reach() const;
  // Expected totals of the claims' parts below the cap, and above it.
  struct Means {
    double capped = 0, excess = 0;
  };
  const Means& means(std::size_t segment) const { return all_means()[segment]; }
  const Means& means() const { return all_means().back(); }

  // The period holds this many spans, a power of two.
  std::size_t span_points() const { return span_points_; }
  bool aligned(std::size_t segment) const { return aligned_[segment]; }
  // The probability that a claim is neither 0 nor an atom on the span.
  double other_mass(std::size_t segment) const;
  // Is every claim on the span, so that one grid is exact?
  bool exact() const { return exact_; }
  // Is Chernoff's bound all that will be known? No large grid is made for an
  // amount at which that underflows.
  bool blank() const { return blank_; }
  // The span of a discrete loss that is too fine for a ladder; otherwise 0.
  double fine_span() const { return fine_span_; }
  // The exact plan for such a loss, if one grid of `most_points` can hold it;
  // or the thorough plan, if this one passed over a span.
  std::optional<GridPlan> on_fine_span(std::size_t most_points) const;
  // Are there atoms off the span, which the lattice smooths?
  bool rough() const { return rough_; }
  // If so, how many claims above 0 a total near the top has.
  double rough_claims() const { return rough_claims_; }
  // The engine lends these to a rough plan, since all of its plans share them.
  void lend(const FewClaims* few) {
    few_ = few;
    if (few != nullptr)
      leave_out(*few, tilting_, contour_.saddlepoint(), sawteeth_);
  }
  const FewClaims* few_claims() const { return few_; }
  const std::vector<Sawtooth>& sawteeth() const { return sawteeth_; }
  // The fewest points on which no feature of the loss can hide.
  double least_points() const { return least_points_; }

 private:
  // Of each segment, and then of the whole loss.
  const std::vector<Means>& all_means() const;
  void align_atoms(std::size_t most_points, bool thorough);
  bool atoms_matter(const std::vector<bool>& among) const;
  bool one_smooth_claim_leads() const;
  bool needs_larger_claim(double small) const;
  void resolve_ripples();
  void resolve_bulk();
  void find_roughness();

  double top_, widths_;
  Tilting tilting_;
  double cap_;
  Contour contour_;
  double log_scale_;
  double magnification_;
  std::vector<bool> aligned_;
  std::size_t span_points_ = 2;
  bool exact_ = false;
  bool blank_ = false;
  bool rough_ = false;
  bool passes_span_ = false;
  double rough_claims_ = 0;
  std::vector<Sawtooth> sawteeth_;
  const FewClaims* few_ = nullptr;
  double ripple_end_ = 0;  // below this the loss may ripple unseen
  double fine_span_ = 0;
  double least_points_ = 512;
  mutable std::vector<Means> means_;  // only premiums need them
};

}  // namespace nefrisk
