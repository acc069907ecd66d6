#pragma once

#include "geometry/repair/draft.hpp"

namespace trueup::repair {

/// Drops the shells that are no thicker or wider than `rounding`, and loose scraps beside closed bodies.
/// Returns whether there were any.
bool drop_empty_shells(Draft& draft, double rounding);

/// Sorts the closed shells into bodies and voids, and turns each to face out of the material.
void nest_shells(Draft& draft, double rounding);

}  // namespace trueup::repair
