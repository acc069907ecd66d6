#include "io/read_shape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "geometry/rounding.hpp"
#include "io/amf.hpp"
#include "io/e57.hpp"
#include "io/file.hpp"
#include "io/gltf.hpp"
#include "io/las.hpp"
#include "io/limits.hpp"
#include "io/obj.hpp"
#include "io/off.hpp"
#include "io/other_formats.hpp"
#include "io/pcd.hpp"
#include "io/ply.hpp"
#include "io/point_table.hpp"
#include "io/ptx.hpp"
#include "io/scanner.hpp"
#include "io/stl.hpp"
#include "io/text.hpp"
#include "io/three_mf.hpp"
#include "trueup/error.hpp"
#include "trueup/mesh.hpp"

namespace trueup {
namespace {

/// In the order of Unit.
constexpr std::array kMillimetresPerUnit{1.0, 10.0, 1000.0, 25.4};

io::Shape read_text(std::string_view text, std::string_view columns, const io::Companions& companions) {
  io::refuse_by_content(text);
  const std::string_view first = io::Scanner(text).any_word();
  if (io::is_keyword(first.substr(0, 5), "solid") || io::is_keyword(first, "facet")) return {io::read_text_stl(text)};
  if (io::is_off(text)) return {io::read_off(text)};
  if (io::is_obj(text)) return io::read_obj(text, companions);
  if (io::is_ptx(text)) return io::shape_of(io::read_ptx(text));
  if (auto table = io::read_point_table(text, columns)) return std::move(*table);
  if (io::parse_number(first) || first.find_first_of(",;") != std::string_view::npos)
    throw InputError("looks like a table, but has no rows with numbers for x, y and z; export it again");
  throw InputError(
      fmt::format("is no STL, OBJ, PLY, OFF, 3MF, AMF or glTF file and no point cloud: it starts with {}; export it as "
                  "one of these",
                  io::quote(first)));
}

io::Shape read_archive(std::string_view bytes) {
  const std::unique_ptr<io::Archive> archive = io::open_archive(bytes);
  if (const std::string name = archive->only_name(); !name.empty() && !name.ends_with(".model"))
    if (std::string content = archive->unpack(name); io::is_amf(content)) return io::read_amf(std::move(content));
  return io::read_3mf(*archive);
}

io::Shape read_any(std::string bytes, std::string_view columns, const io::Companions& companions) {
  if (io::has_binary_stl_size(bytes)) return {io::read_binary_stl(bytes)};
  if (bytes.starts_with("PK\x03\x04")) return read_archive(bytes);
  if (io::is_las(bytes)) return io::read_las(bytes);
  if (io::is_e57(bytes)) return io::read_e57(std::move(bytes));
  if (io::is_gltf(bytes)) return io::read_gltf(bytes, companions);
  if (io::is_amf(bytes)) return io::read_amf(std::move(bytes));
  if (io::is_ply(bytes)) return io::read_ply(std::move(bytes));
  if (io::is_pcd(bytes)) return io::shape_of(io::read_pcd(std::move(bytes)));
  if (io::looks_like_text(bytes)) return read_text(io::decode_text(std::move(bytes)), columns, companions);
  io::refuse_by_content(bytes);
  return {io::read_binary_stl(bytes)};
}

void check_counts(const Mesh& mesh) {
  if (mesh.triangles.size() > io::kMostTriangles) {
    throw InputError(fmt::format("has more than {} triangles; export it more coarsely", io::kMostTriangles));
  }
  if (mesh.triangles.empty() && mesh.vertices.size() > io::kMostPoints) {
    throw InputError(fmt::format("has more than {} points; thin it out", io::kMostPoints));
  }
  if (mesh.vertices.empty()) throw InputError("holds no triangles; export it again with the part selected");
}

}  // namespace

io::Shape io::parse_shape(std::string bytes, Unit unit, std::string_view columns, const Companions& companions) {
  Shape shape = read_any(std::move(bytes), columns, companions);
  check_counts(shape.mesh);
  // A table's header is only a label, which the user may know better.
  if (shape.labelled_unit > 0 && unit == Unit::millimetre) {
    for (Vec3& p : shape.mesh.vertices) p = shape.labelled_unit * p;
    shape.states_unit = true;
  }
  if (!shape.states_unit) scale_to_millimetres(shape.mesh, unit);
  return shape;
}

io::Shape io::read_shape(const std::filesystem::path& path, Unit unit, std::string_view columns) try {
  const Companions companions = [&](const std::string& name) {
    const auto found = find_companion(path.parent_path(), path, name);
    return found ? std::optional(read_file(*found)) : std::nullopt;
  };
  std::string bytes = read_file(path);
  try {
    return parse_shape(std::move(bytes), unit, columns, companions);
  } catch (const InputError&) {
    refuse_by_extension(path.extension().string());
    throw;
  }
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", path.string(), error.what()));
}

void scale_to_millimetres(Mesh& mesh, Unit unit) {
  const double scale = kMillimetresPerUnit.at(static_cast<size_t>(unit));
  const auto is_finite = [](const Vec3& p) { return std::isfinite(dot(p, p)); };
  if (!mesh.triangles.empty() && mesh.rounding == 0 && std::ranges::all_of(mesh.vertices, is_finite))
    mesh.rounding = estimate_rounding(mesh.vertices);
  mesh.rounding *= scale;
  for (Vec3& p : mesh.vertices) p = scale * p;
}

Cloud read_cloud(const std::filesystem::path& path, Unit unit) {
  io::Shape shape = io::read_shape(path, unit);
  return {std::move(shape.mesh.vertices), std::move(shape.normals)};
}

}  // namespace trueup
