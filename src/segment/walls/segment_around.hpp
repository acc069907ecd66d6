#pragma once

#include "segment/segment_mesh.hpp"
#include "segment/walls/wall_faces.hpp"

namespace trueup::walls {

/// The same as `segment_mesh`, but with these faces given. The rest is measured and searched without them, since
/// their zigzag would pass for noise and for the mesher's habits.
Segmented segment_around(std::span<const WallFace> faces, const SurfaceMesh& mesh, double rounding,
                         std::optional<double> tolerance, std::optional<int> min_sides, const Deadline& deadline);

}  // namespace trueup::walls
