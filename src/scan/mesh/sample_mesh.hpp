#pragma once

#include <functional>
#include <span>

#include "geometry/surface_mesh.hpp"

namespace trueup::scan {

/// A shell with a smaller share of the triangles is a scrap.
constexpr double kScrap = 0.004;

/// A mesh whose vertices are samples.
struct SampleMesh {
  SurfaceMesh mesh;
  std::vector<int> sample_of;  ///< By vertex; kNone for one that closes a gap.
};

/// Of linked triangles on the samples, sorted into shells. The scraps that strays and thin edges leave are dropped,
/// but with `keeps_islands` only the closed and the least, as others may be all that was seen of a face.
SampleMesh sample_mesh_of(SurfaceMesh mesh, bool keeps_islands = false);

/// Without some of its triangles, and any scraps that leaves.
SampleMesh without(SampleMesh sample_mesh, const std::function<bool(int triangle)>& goes);

/// Turns each shell so that most of it agrees with the samples' normals, where any are known, or else bulges outward.
void face_outward(SampleMesh& sample_mesh, std::span<const Vec3> normals);

}  // namespace trueup::scan
