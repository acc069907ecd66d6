#pragma once

#include <span>

#include "geometry/surface_mesh.hpp"

namespace trueup::scan {

/// A mesh whose vertices are samples.
struct Skin {
  SurfaceMesh mesh;
  std::vector<int> sample_of;  ///< By vertex; kNone for one that closes a gap.
};

/// Of linked triangles on the samples, sorted into shells. The scraps that strays and thin edges leave are dropped.
Skin skin_of(SurfaceMesh mesh);

/// Turns each shell so that most of it agrees with the samples' normals, where any are known, or else bulges outward.
void face_outward(Skin& skin, std::span<const Vec3> normals);

}  // namespace trueup::scan
