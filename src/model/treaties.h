// Builds the trees that reinsure another. Each is made as simple as it can be,
// since the form that it ends in decides how exactly it is answered:
//
//   terms on each claim go down into the claims' laws, as far as a severity
//   shock or annual terms, and leave no node;
//   terms that pay on the same part of a claim become one.
#pragma once

#include "model/kinds.h"

namespace nefrisk {

// What the treaties pay, or what they leave, plus what the `premiums` come to.
// The treaties must not overlap.
Tree reinsured(const Tree& gross, const std::vector<Term>& treaties, bool net,
               const std::vector<Term>& premiums = {});
// The sum of what is paid on each claim.
Tree per_claim(const Tree& tree, const Payment& each);

// If the root is one term, with no annual payment: its payment on each claim.
const Payment* per_claim_of(const Tree& tree);
// If it is one term with an annual payment: that, and the total that it is on.
struct AnnualTerms {
  Payment annual;
  Tree total;
};
std::optional<AnnualTerms> annual_terms_of(const Tree& tree);

}  // namespace nefrisk
