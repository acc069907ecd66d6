#pragma once

#include "run/budget.hpp"
#include "segment/tolerances.hpp"
#include "segment/walls/wall_faces.hpp"

namespace trueup::walls {

/// The faces of a mesh's threads, and of its twisted and lofted walls. Their triangles zigzag, so normals and creases
/// say nothing of them. But their vertices form an exact grid.
std::vector<WallFace> find_walls(const SurfaceMesh& mesh, const Tolerances& tolerances, const Deadline& deadline);

/// Whether much of a mesh is such walls, judged from a few of its edges. A scan has none, however like one they look.
bool has_large_walls(const SurfaceMesh& mesh, const Tolerances& tolerances);

}  // namespace trueup::walls
