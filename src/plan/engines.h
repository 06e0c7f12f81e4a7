// The routes that keep their digits however far out the question is: an engine
// for a flat tree, and for any other that is not covered, the mean of the
// answers given each shock. They keep nothing, and may be made on any thread.
#pragma once

#include "exact/answers.h"
#include "total/table.h"

namespace nefrisk {

// A tree with the best law of each of its tables, and with the raised one.
using Bracket = std::array<Tree, 2>;
// Replaces each branch for which `table` gives one, and looks inside the
// others.
Bracket with_tables(
    const Tree& tree, Quality& quality,
    const std::function<std::optional<Table>(const Tree&)>& table);

std::unique_ptr<Answers> engine_answers(const Tree& tree,
                                        const EngineOptions& options);
// Is that quick for a severity shock on this tree?
bool averages_quickly(const Tree& tree);
// Is it flat, and likely to be answered without a grid?
bool answers_quickly(const Tree& tree);
// The table of a tree with a severity shock at its root, from those answers.
Table deep_table(const Tree& tree, const EngineOptions& options);
// log P(S = 0), for a tree that is not covered.
double log_zero_of(const Tree& tree, const EngineOptions& options);

// The tree with a closed law in place of each largest claim that has one.
Tree with_largest_laws(const Tree& tree);
// The same, if one draw from such a law is quicker than drawing the claims.
Tree with_quick_largest(const Tree& tree);

}  // namespace nefrisk
