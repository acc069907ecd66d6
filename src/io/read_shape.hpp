#pragma once

#include <filesystem>

#include "trueup/mesh.hpp"

namespace trueup::io {

/// A mesh, or a cloud: its vertices without triangles.
struct Shape {
  Mesh mesh;
  std::vector<Vec3> normals;  ///< A cloud's, if it has any.
};

/// A file's content. Throws InputError.
Shape parse_shape(std::string bytes, Unit unit);

/// Any file that `read_mesh` or `read_cloud` takes. Throws InputError, which names the file.
Shape read_shape(const std::filesystem::path& path, Unit unit);

}  // namespace trueup::io
