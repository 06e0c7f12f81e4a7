// A smooth claim law as a quadrature rule: nodes y with weights such that the
// sum of weight g(y) is E[g(Y); Y <= cut]. Weights are kept as logarithms, and
// each keeps its relative accuracy, so g may be a steep exponential.
#pragma once

#include <vector>

#include "claim/claim_law.h"

namespace nefrisk {

struct ClaimNode {
  double at, log_weight;
};

class ClaimNodes {
 public:
  // Claims below `low` count as 0. Keeps a reference to `law`.
  ClaimNodes(const ClaimLaw& law, double low, double high);

  // False if the density has a corner or a spike that the rule cannot follow.
  bool resolved() const { return resolved_; }

  // For a `cut` up to `high`, and g(y) = exp(i w y) up to w = `frequency`.
  std::vector<ClaimNode> below(double cut, double frequency) const;

 private:
  struct Panel {
    double low, high;
    std::vector<ClaimNode> nodes;
  };
  void add_panels(double low, double high);
  void add_nodes(double low, double high, std::vector<ClaimNode>& nodes) const;

  const ClaimLaw* law_;
  double log_zero_;
  std::vector<Panel> panels_;
  bool resolved_ = true;
};

}  // namespace nefrisk
