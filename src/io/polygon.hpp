#pragma once

#include <span>

#include "trueup/mesh.hpp"

namespace trueup::io {

/// Appends n - 2 triangles that cover a polygon of n >= 3 of the mesh's vertices and wind as it does.
/// It need not be convex, and may reach its holes by doubled edges. Throws InputError if it is too intricate.
void add_polygon(Mesh& mesh, std::span<const int> corners);

}  // namespace trueup::io
