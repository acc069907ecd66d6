#pragma once

#include "geometry/repair/draft.hpp"

namespace trueup::repair {

/// Adds triangles over the holes that a few lost triangles or a crack would leave, but not over an opening
/// such as a missing lid. Needs twins and shells, and leaves both stale if it returns more than 0 holes.
int fill_small_holes(Draft& draft);

}  // namespace trueup::repair
