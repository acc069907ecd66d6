#include <fmt/core.h>

#include "geometry/rounding.hpp"
#include "io/file.hpp"
#include "io/stl.hpp"
#include "io/text.hpp"
#include "trueup/error.hpp"
#include "trueup/mesh.hpp"

namespace trueup {

Mesh read_mesh(const std::filesystem::path& path, Unit unit) {
  try {
    std::string bytes = io::read_file(path);
    const bool binary = io::has_binary_stl_size(bytes) || !io::looks_like_text(bytes);
    Mesh mesh = binary ? io::read_binary_stl(bytes) : io::read_text_stl(io::decode_text(std::move(bytes)));
    if (mesh.triangles.empty()) throw InputError("holds no triangles; export it again");
    const double scale = std::array{1.0, 10.0, 1000.0, 25.4}[static_cast<size_t>(unit)];
    mesh.rounding = scale * estimate_rounding(mesh.vertices);
    for (Vec3& p : mesh.vertices) p = scale * p;
    return mesh;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace trueup
