#pragma once

#include "geometry/repair/draft.hpp"
#include "trueup/mesh.hpp"

namespace trueup::repair {

/// Joins equal vertices, and leaves out unused ones and the triangles that repeat one.
Draft weld_equal_vertices(const Mesh& input);

}  // namespace trueup::repair
