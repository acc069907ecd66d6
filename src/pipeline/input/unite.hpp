#pragma once

#include <string>

#include "geometry/mesh_repair.hpp"
#include "run/budget.hpp"

namespace trueup {

void add_triangle(Mesh& soup, const std::array<Vec3, 3>& corners);

/// How near two faces must be to touch.
double fuzz_for(const SurfaceMesh& mesh, double rounding);

/// Unites the bodies that overlap or share a face, as a slicer would print them. Where that fails they stay as they
/// are. Returns the notes that say so.
std::vector<std::string> unite_bodies(RepairedMesh& input, double rounding, const Deadline& deadline);

}  // namespace trueup
