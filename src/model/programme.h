// Builds the trees of a programme whose treaties cover some parts of a model,
// or whose result is shared back to them. A node of that kind can only be
// sampled, so wherever one is not needed it gives way to those of treaties.h.
#pragma once

#include "model/kinds.h"

namespace nefrisk {

// The result has the parts of `gross`. Each treaty goes as far down as it can.
Tree reinsured(const Tree& gross, const Programme& programme);
// The total of its `wanted` parts, as the one part `part`.
Tree total_of(const Tree& gross, const Programme& programme, Parts wanted,
              std::size_t part);

// For a programme's own node: totals that add up to it, less those in the
// second list. Each has one treaty at most. Nothing if only some parts are
// wanted.
std::optional<std::array<std::vector<Tree>, 2>> summands(const Tree& tree);

// The same total, with each event table and each programme as one part.
Tree pooled(const Tree& tree);
// A tree with the same shares of its worst years, whose parts are independent
// but for shocks and mixtures; null if there is none.
Tree with_independent_parts(const Tree& tree);

}  // namespace nefrisk
