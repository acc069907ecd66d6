#pragma once

#include <optional>
#include <span>

#include "geometry/surface_mesh.hpp"

namespace trueup {

/// The surface of several bodies' union.
struct Fused {
  std::vector<std::array<Vec3, 3>> triangles;
  std::vector<int> sources;  ///< By triangle: the one of the mesh that it is a part of.
  int bodies = 0;
};

/// Unites the closed shells `bodies`, with their voids. Faces within `fuzz` of each other touch. Nothing if
/// OpenCASCADE fails, or takes more than `seconds`.
std::optional<Fused> fuse_shells(const SurfaceMesh& mesh, std::span<const int> bodies, double fuzz, double seconds);

/// The same for what is left of the first `kept` of the bodies without the others.
std::optional<Fused> cut_shells(const SurfaceMesh& mesh, std::span<const int> bodies, int kept, double fuzz,
                                double seconds);

}  // namespace trueup
