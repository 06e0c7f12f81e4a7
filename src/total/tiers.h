// The whole law of a covered total, from lattices. One lattice resolves only
// the upper part of its range, so the law is made in tiers: from where the
// tail is lost in rounding, down to where it joins its value at 0. A tier's
// step is halved until two in turn agree, and their difference gives its error.
#pragma once

#include "exact/answers.h"
#include "total/table.h"
#include "total/transform.h"

namespace nefrisk {

struct TableGoal {
  double error;   // relative, of the smaller tail
  double reach;   // larger totals need not be told apart
  double effort;  // the share of the usual work that it may take
};

// `total` is that of `tree`.
Table lattice_table(const Tree& tree, const ClaimsTotal& total,
                    const TableGoal& goal, const EngineOptions& options);

}  // namespace nefrisk
