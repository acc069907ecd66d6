#include "pipeline/input/mesh_input.hpp"

#include <fmt/core.h>

#include <map>

#include "exchange/occt/fuse_shells.hpp"
#include "geometry/vector_tools.hpp"
#include "io/read_shape.hpp"
#include "pipeline/input/unite.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

using Corners = std::array<Vec3, 3>;

constexpr double kMostSeconds = 120;

int start_of(const io::Shape& shape, int volume) { return volume == 0 ? 0 : shape.volumes[volume - 1].end; }

/// Volumes as shells of one mesh. Each is repaired alone, so that none is welded to another or taken for its void.
struct Operands {
  SurfaceMesh mesh;
  std::vector<int> bodies;
  std::vector<int> sources;  ///< By triangle: the file's.

  /// False if it is not closed.
  bool add(const io::Shape& shape, int volume) {
    const int first = start_of(shape, volume);
    Mesh soup;
    for (int t = first; t < shape.volumes[volume].end; ++t) add_triangle(soup, corners_of(shape.mesh, t));
    const RepairedMesh repaired = repair_mesh(soup, shape.mesh.rounding, {}, Nesting::by_orientation);
    const SurfaceMesh& own = repaired.mesh;
    const int triangles = mesh.triangle_count();
    const int vertices = mesh.vertex_count();
    const int shells = count_of(mesh.shells);
    mesh.vertices.insert(mesh.vertices.end(), own.vertices.begin(), own.vertices.end());
    for (const auto& [a, b, c] : own.triangles) mesh.triangles.push_back({vertices + a, vertices + b, vertices + c});
    for (const int twin : own.twins) mesh.twins.push_back(3 * triangles + twin);
    for (const int shell : own.shell_of) mesh.shell_of.push_back(shells + shell);
    for (const SurfaceMesh::Shell& shell : own.shells) {
      if (shell.void_of == kNone) bodies.push_back(count_of(mesh.shells));
      mesh.shells.push_back({shell.closed, shell.void_of == kNone ? kNone : shells + shell.void_of});
    }
    sources.resize(mesh.triangles.size(), first);
    for (int t = 0; t < count_of(soup.triangles); ++t)
      if (repaired.triangle_of_input[t] != kNone) sources[triangles + repaired.triangle_of_input[t]] = first + t;
    return repaired.counts.open_edges == 0;
  }

  static Corners corners_of(const Mesh& mesh, int t) {
    const auto& [a, b, c] = mesh.triangles[t];
    return {mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]};
  }
};

/// Appends what the cutters leave of a volume. Its new walls count as the cutters' triangles in the file.
void add_cut(const io::Shape& shape, int volume, std::span<const int> cutters, const Deadline& patience,
             MeshInput& result) {
  Operands operands;
  bool is_closed = operands.add(shape, volume);
  const int kept = count_of(operands.bodies);
  for (const int cutter : cutters) is_closed &= operands.add(shape, cutter);
  const auto cut = is_closed && kept > 0 && kept < count_of(operands.bodies)
                       ? cut_shells(operands.mesh, operands.bodies, kept, fuzz_for(operands.mesh, shape.mesh.rounding),
                                    *patience.seconds_left())
                       : std::nullopt;
  if (!cut) throw InputError("its negative parts could not be cut out; export the plate as STL from the slicer");
  for (size_t i = 0; i < cut->triangles.size(); ++i) {
    if (int& own = result.triangle_of_file[operands.sources[cut->sources[i]]]; own == kNone)
      own = count_of(result.shape.mesh.triangles);
    add_triangle(result.shape.mesh, cut->triangles[i]);
  }
}

MeshInput with_negatives_cut(const io::Shape& shape) {
  std::map<int, std::vector<int>> cutters;
  for (int v = 0; v < count_of(shape.volumes); ++v)
    if (shape.volumes[v].cuts) cutters[shape.volumes[v].object].push_back(v);
  MeshInput result{shape, std::vector<int>(shape.mesh.triangles.size(), kNone)};
  Mesh& mesh = result.shape.mesh = {.rounding = shape.mesh.rounding};
  result.shape.volumes.clear();
  const Deadline patience(kMostSeconds);
  for (int v = 0; v < count_of(shape.volumes); ++v) {
    const io::Volume& volume = shape.volumes[v];
    if (volume.cuts || start_of(shape, v) == volume.end) continue;
    if (cutters.contains(volume.object)) add_cut(shape, v, cutters[volume.object], patience, result);
    for (int t = start_of(shape, v); t < volume.end && !cutters.contains(volume.object); ++t) {
      result.triangle_of_file[t] = count_of(mesh.triangles);
      add_triangle(mesh, Operands::corners_of(shape.mesh, t));
    }
    result.shape.volumes.emplace_back(volume).end = count_of(mesh.triangles);
    if (!shape.mesh.materials.empty())
      mesh.materials.resize(mesh.triangles.size(), shape.mesh.materials[volume.end - 1]);
  }
  if (mesh.triangles.empty()) throw InputError("holds only negative parts; export it again with the part itself");
  result.shape.notes.push_back(
      fmt::format("negative parts cut out: {}", std::ranges::count(shape.volumes, true, &io::Volume::cuts)));
  return result;
}

}  // namespace

MeshInput read_mesh_input(const std::filesystem::path& path, Unit unit, std::string_view columns) {
  io::Shape shape = io::read_shape(path, unit, columns);
  if (std::ranges::none_of(shape.volumes, &io::Volume::cuts)) return {std::move(shape)};
  try {
    return with_negatives_cut(shape);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

Mesh read_mesh(const std::filesystem::path& path, Unit unit) {
  Mesh mesh = read_mesh_input(path, unit, {}).shape.mesh;
  if (!mesh.triangles.empty()) return mesh;
  throw InputError(fmt::format("{}: holds {} points but no faces, like a point cloud; export it as a mesh",
                               path.string(), mesh.vertices.size()));
}

}  // namespace trueup
