// What is done with the tails that lattices of several steps give.
#pragma once

#include "total/reading.h"

namespace nefrisk {

// In theory, halving a step leaves a sixteenth of the error. This much is
// trusted.
inline constexpr double kLeastLeft = 0.25;

// Each fine node's difference from the coarse tail, on either side of it.
std::vector<double> changes(const TailNodes& fine, const TailNodes& coarse);
// Adds them to the errors, and gives the largest in the upper half. Where that
// has fallen fast from the `last`, what is left is less than the change.
double add_changes(TailNodes& fine, const TailNodes& coarse, double top,
                   double last);
// That of the first node from an amount on; 0 if there are none.
double error_near(const TailNodes& nodes, double at);
// The nodes of `upper` that lie beyond those of `lower` are added to them.
void join(TailNodes& lower, double top, const TailNodes& upper);

}  // namespace nefrisk
