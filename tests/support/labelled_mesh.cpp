#include "support/labelled_mesh.hpp"

#include <set>

#include "geometry/mesh_repair.hpp"

namespace trueup::test {
namespace {

constexpr double kSide = 10;

}  // namespace

SurfaceMesh linked(const Mesh& mesh) { return repair_mesh(mesh, 1e-9).mesh; }

LabelledMesh labelled(const Mesh& mesh, const std::vector<Primitive>& surfaces) {
  constexpr double kOnIt = 1e-6;
  constexpr double kLeastAgreement = 0.5;  // The corners of a disc's triangles lie on its cylinder too.
  LabelledMesh part{linked(mesh)};
  std::vector<MeshPatch>& patches = part.segmentation.patches;
  for (const Primitive& surface : surfaces) patches.push_back({.primitive = surface});
  patches.push_back({.kind = PatchKind::spline});
  for (int t = 0; t < part.mesh.triangle_count(); ++t) {
    const auto corners = part.mesh.corners(t);
    const auto agreement = [&](const Primitive& surface) {
      return dot(offset_from(surface, mean_of<Vec3>(corners)).normal, normalized(part.mesh.area_vector(t)));
    };
    const auto found = std::ranges::find_if(surfaces, [&](const Primitive& surface) {
      return largest_distance(surface, corners) < kOnIt && std::abs(agreement(surface)) > kLeastAgreement;
    });
    const int patch = static_cast<int>(found - surfaces.begin());
    if (found != surfaces.end()) patches[patch].reversed = agreement(*found) < 0;
    part.segmentation.patch_of.push_back(patch);
    part.segmentation.facet_of.push_back(t);
  }
  return part;
}

std::vector<Primitive> box_planes(const Vec3& high) {
  std::vector<Primitive> planes;
  for (const Vec3& axis : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}) {
    planes.emplace_back(Plane{{}, -axis});
    planes.emplace_back(Plane{high, axis});
  }
  return planes;
}

Mesh gridded_cube(int cells) {
  Mesh cube;
  for (const Primitive& side : box_planes({kSide, kSide, kSide})) {
    const Vec3 out = std::get<Plane>(side).axis;
    const Frame frame = Frame::about(kSide / 2 * (Vec3{1, 1, 1} + out), out);
    const int first = count_of(cube.vertices);
    const auto place = [&](int step) { return kSide * (2 * step - cells) / (2 * cells); };
    for (int row = 0; row <= cells; ++row) {
      for (int column = 0; column <= cells; ++column) {
        cube.vertices.push_back(frame.global({place(column), place(row), 0}));
        if (row == cells || column == cells) continue;
        const int low = first + row * (cells + 1) + column;
        const int high = low + cells + 1;
        cube.triangles.insert(cube.triangles.end(), {{low, low + 1, high + 1}, {low, high + 1, high}});
      }
    }
  }
  return cube;
}

Mesh gridded_ball(double radius, int cells) {
  Mesh ball = gridded_cube(cells);
  for (Vec3& vertex : ball.vertices) vertex = radius * normalized(vertex - kSide / 2 * Vec3{1, 1, 1});
  return ball;
}

double volume_of(const SurfaceMesh& mesh) {
  double volume = 0;
  for (int t = 0; t < mesh.triangle_count(); ++t) volume += dot(mesh.area_vector(t), mesh.corners(t)[0]) / 3;
  return volume;
}

int open_edges_of(const SurfaceMesh& mesh) { return static_cast<int>(std::ranges::count(mesh.twins, kNone)); }

int euler_characteristic_of(const SurfaceMesh& mesh) {
  std::set<int> used;
  for (const auto& corners : mesh.triangles) used.insert(corners.begin(), corners.end());
  return count_of(used) - (count_of(mesh.twins) + open_edges_of(mesh)) / 2 + mesh.triangle_count();
}

double farthest_from_surfaces(const LabelledMesh& part) {
  double farthest = 0;
  for (int t = 0; t < part.mesh.triangle_count(); ++t) {
    const MeshPatch& patch = part.segmentation.patches[part.segmentation.patch_of[t]];
    if (patch.kind == PatchKind::analytic)
      farthest = std::max(farthest, largest_distance(patch.primitive, part.mesh.corners(t)));
  }
  return farthest;
}

}  // namespace trueup::test
