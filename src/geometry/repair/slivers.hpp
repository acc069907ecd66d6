#pragma once

#include "geometry/repair/draft.hpp"

namespace trueup::repair {

/// Collapses the edges whose ends differ only by `rounding`, and flips the long edge of triangles no higher
/// than it, wherever the mesh stays manifold. Needs twins, and one fan a vertex. Returns whether any triangle went.
bool remove_slivers(Draft& draft, double rounding);

}  // namespace trueup::repair
