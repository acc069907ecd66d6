#pragma once

#include "io/shape.hpp"

namespace trueup {

/// A mesh or cloud file as its maker meant it, with a slicer's negative parts cut out.
struct MeshInput {
  io::Shape shape;
  /// By the file's triangle: the first of the shape's that it became, or kNone. Empty if those are the same.
  std::vector<int> triangle_of_file;
};

/// Throws InputError, which names the file.
MeshInput read_mesh_input(const std::filesystem::path& path, Unit unit, std::string_view columns);

}  // namespace trueup
