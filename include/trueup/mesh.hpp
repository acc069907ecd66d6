#pragma once

#include <array>
#include <filesystem>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup {

/// Triangles in millimetres. They need not be welded, oriented or closed.
struct Mesh {
  std::vector<Vec3> vertices;
  std::vector<std::array<int, 3>> triangles;
  /// The most that storing a coordinate has changed it. At 0 it is estimated from the coordinates.
  double rounding = 0;
  /// By triangle, or empty. Bodies whose numbers differ are never united.
  std::vector<int> materials = {};
};

enum class Unit { millimetre, centimetre, metre, inch };

/// Scales a mesh that was drawn in `unit`. Its rounding is estimated first, while the digits still show it.
void scale_to_millimetres(Mesh& mesh, Unit unit);

/// Reads STL, OBJ, PLY, OFF or 3MF, told apart by content. Polygons become triangles.
/// `unit` applies to the formats that state none. Throws InputError.
Mesh read_mesh(const std::filesystem::path& path, Unit unit = Unit::millimetre);

}  // namespace trueup
