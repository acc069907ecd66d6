#include "io/read_shape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "geometry/rounding.hpp"
#include "io/file.hpp"
#include "io/limits.hpp"
#include "io/obj.hpp"
#include "io/off.hpp"
#include "io/pcd.hpp"
#include "io/ply.hpp"
#include "io/point_table.hpp"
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

/// Files that people take for meshes: how each starts, in lower case, and what to tell them.
constexpr std::array<std::pair<std::string_view, std::string_view>, 7> kOtherFiles{{
    {"\x1f\x8b", "is packed twice, or its gzip header is damaged; unpack it first"},
    {"<!doctype html", "is a web page, not a mesh; download the raw file"},
    {"<html", "is a web page, not a mesh; download the raw file"},
    {"<?xml", "is XML, not a mesh in a known format; export it as STL or 3MF"},
    {"version https://git-lfs", "is a Git LFS pointer, not a mesh; fetch the file with 'git lfs pull'"},
    {"iso-10303-21", "is a STEP file, which is read only from a regular file and not as a mesh"},
    {"gltf", "is glTF, which is not read; export it as STL or 3MF"},
}};

void refuse_other_files(std::string_view content) {
  content.remove_prefix(std::min(content.size(), content.find_first_not_of(" \t\r\n")));
  if (content.empty()) throw InputError("is empty; export it again");
  for (const auto& [start, message] : kOtherFiles) {
    if (io::is_keyword(content.substr(0, start.size()), start)) throw InputError(std::string(message));
  }
}

io::Shape shape_of(Cloud cloud) { return {{std::move(cloud.points)}, std::move(cloud.normals)}; }

io::Shape read_text(std::string_view text) {
  refuse_other_files(text);
  const std::string_view first = io::Scanner(text).any_word();
  if (io::is_keyword(first.substr(0, 5), "solid") || io::is_keyword(first, "facet")) return {io::read_text_stl(text)};
  if (io::is_off(text)) return {io::read_off(text)};
  if (io::is_obj(text)) return {io::read_obj(text)};
  if (auto cloud = io::read_point_table(text)) return shape_of(std::move(*cloud));
  if (io::parse_number(first) || first.find_first_of(",;") != std::string_view::npos)
    throw InputError("looks like a table, but has no rows with numbers for x, y and z; export it again");
  throw InputError(fmt::format(
      "is no STL, OBJ, PLY, OFF or 3MF file and no point cloud: it starts with {}; export it as one of these",
      io::quote(first)));
}

/// Reads one of the formats that state no unit.
io::Shape read_plain(std::string bytes) {
  if (io::has_binary_stl_size(bytes)) return {io::read_binary_stl(bytes)};
  if (io::is_ply(bytes)) return io::read_ply(std::move(bytes));
  if (io::is_pcd(bytes)) return shape_of(io::read_pcd(std::move(bytes)));
  if (io::looks_like_text(bytes)) return read_text(io::decode_text(std::move(bytes)));
  refuse_other_files(bytes);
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

io::Shape io::parse_shape(std::string bytes, Unit unit) {
  const bool is_archive = bytes.starts_with("PK\x03\x04") && !has_binary_stl_size(bytes);
  Shape shape = is_archive ? Shape{read_3mf(bytes)} : read_plain(std::move(bytes));
  check_counts(shape.mesh);
  if (!is_archive) scale_to_millimetres(shape.mesh, unit);
  return shape;
}

io::Shape io::read_shape(const std::filesystem::path& path, Unit unit) try {
  return parse_shape(read_file(path), unit);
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

Mesh read_mesh(const std::filesystem::path& path, Unit unit) {
  Mesh mesh = io::read_shape(path, unit).mesh;
  if (!mesh.triangles.empty()) return mesh;
  throw InputError(fmt::format("{}: holds {} points but no faces, like a point cloud; export it as a mesh",
                               path.string(), mesh.vertices.size()));
}

Cloud read_cloud(const std::filesystem::path& path, Unit unit) {
  io::Shape shape = io::read_shape(path, unit);
  return {std::move(shape.mesh.vertices), std::move(shape.normals)};
}

}  // namespace trueup
