#include "meshers.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <cstdlib>
#include <map>

#include "designs/dice.hpp"
#include "designs/trial.hpp"
#include "scad.hpp"

namespace trueup::designs {
namespace {

bool run(const test::ScratchFolder& folder, std::string_view program, std::string_view arguments) {
  constexpr int kSeconds = 300;
  constexpr int kNotFound = 127;
  const std::string line =
      fmt::format("cd '{}' && timeout {} {} {} >/dev/null 2>&1", folder.path().string(), kSeconds, program, arguments);
  const int status = std::system(line.c_str());
  if (WIFEXITED(status) && WEXITSTATUS(status) == kNotFound)
    throw std::runtime_error(fmt::format("{} is not installed; run scripts/install-packages bench", program));
  return status == 0;
}

std::string gmsh_script(Dice& dice, double size) {
  constexpr int kMeshAdapt = 1;
  constexpr int kDelaunay = 5;
  constexpr int kFrontal = 6;
  const double longest = size / dice.one_of({10, 20, 40});
  const int chords_in_a_turn = dice.one_of({12, 16, 20, 24});
  return fmt::format(
      "Merge \"design.step\";\nMesh.MeshSizeMax = {};\nMesh.MeshSizeFromCurvature = {};\n"
      "Mesh.MeshSizeExtendFromBoundary = 0;\nMesh.Algorithm = {};\n",
      longest, chords_in_a_turn, dice.one_of({kFrontal, kFrontal, kDelaunay, kMeshAdapt}));
}

bool is_closed(const Mesh& mesh) {
  using Point = std::array<double, 3>;
  const auto point = [&](int i) { return Point{mesh.vertices[i].x, mesh.vertices[i].y, mesh.vertices[i].z}; };
  std::map<std::pair<Point, Point>, int> uses;
  for (const auto& corners : mesh.triangles) {
    for (int k = 0; k < 3; ++k) {
      const Point from = point(corners[k]);
      const Point to = point(corners[(k + 1) % 3]);
      if (from != to) ++uses[std::minmax(from, to)];
    }
  }
  return std::ranges::all_of(uses, [](const auto& edge) { return edge.second % 2 == 0; });
}

}  // namespace

Meshing mesh_design(const Specimen& specimen, Mesher mesher, const test::ScratchFolder& folder) {
  Dice dice(specimen.seed, Dice::Purpose::mesh);
  if (mesher == Mesher::occt) {
    write_stl(tessellation_of(specimen), folder / "design.stl");
  } else if (mesher == Mesher::gmsh) {
    folder.write("design.geo", gmsh_script(dice, specimen.truth.size));
    if (!run(folder, "gmsh", "design.geo -2 -bin -o design.stl")) return Meshing::failed;
  } else {
    const auto script = scad_of(specimen.design, dice.one_of({0, 0, 20, 24, 32, 36, 48, 50, 64}));
    if (!script) return Meshing::inexpressible;
    folder.write("design.scad", *script);
    if (!run(folder, "openscad", "design.scad -o design.stl")) return Meshing::failed;
  }
  return is_closed(read_mesh(folder / "design.stl")) ? Meshing::done : Meshing::failed;
}

}  // namespace trueup::designs
