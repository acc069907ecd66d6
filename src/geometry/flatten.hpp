#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "geometry/surface_mesh.hpp"

namespace trueup {

/// Triangles laid out in the plane, at about their true size.
struct Flattening {
  std::vector<std::array<Vec2, 3>> corners;  ///< In the order of the triangles.
  double period = 0;                         ///< Of a band that closes in u; else 0.
};

/// Lays a connected set of triangles flat with the least change of angles (Lévy's least squares conformal
/// map). With `as_band`, its two longest borders run around a tube that is unrolled. `triangles` is sorted.
/// Nothing if they have a handle, lack the borders, or fold over.
std::optional<Flattening> flatten(const SurfaceMesh& mesh, std::span<const int> triangles, bool as_band);

}  // namespace trueup
