#pragma once

#include <filesystem>
#include <vector>

#include "trueup/mesh.hpp"

namespace trueup {

/// Measured points in millimetres, in any order. One that is not a number stands for a miss of the scanner.
struct Cloud {
  std::vector<Vec3> points;
  /// None, or one for each point, out of the material. They only tell which side of an open scan is outside.
  std::vector<Vec3> normals;
};

/// Reads XYZ, ASC, PTS, CSV, PLY or PCD, told apart by content, or the vertices of a mesh. Throws InputError.
Cloud read_cloud(const std::filesystem::path& path, Unit unit = Unit::millimetre);

}  // namespace trueup
