#include "scan/carve/carve.hpp"

#include "geometry/disjoint_sets.hpp"
#include "geometry/mesh_repair.hpp"
#include "geometry/primitive_ops.hpp"
#include "scan/carve/choose_rooms.hpp"

namespace trueup::cells {
namespace {

constexpr int kSides = 36;
constexpr size_t kMostShapes = 250;
constexpr size_t kMostWalls = 400'000;
/// In radians. The polygons' sides must not lie along the frame's planes.
constexpr double kPhase = 0.03;

/// The planes that a surface's inside lies behind.
std::vector<Plane> planes_of(const Primitive& surface, const Frame& frame) {
  const auto turned = [&](const Vec3& direction) { return frame.local(frame.origin + direction); };
  if (const auto* plane = std::get_if<Plane>(&surface)) return {{frame.local(plane->origin), turned(plane->axis)}};
  const auto* cone = std::get_if<Cone>(&surface);
  const Axis axis = *axis_of(surface);
  const Vec3 origin = frame.local(axis.origin);
  const Vec3 up = turned(axis.direction);
  // Those about one axis have their corners in line, whichever way each widens.
  const Frame about = Frame::about(origin, std::copysign(1, up.x + up.y + up.z) * up, kAskew);
  // With the sides half inside and half outside, two that graze meet nearer to where their surfaces do.
  const double shrink = (1 + std::cos(kPi / kSides)) / 2;
  const double slope = cone != nullptr ? shrink * std::tan(cone->half_angle) : 0;
  std::vector<Plane> planes;
  planes.reserve(kSides);
  for (int i = 0; i < kSides; ++i) {
    const Vec3 out = about.radial(kPhase + kTurn * i / kSides);
    planes.push_back(
        {origin + shrink * (cone != nullptr ? cone->radius : radius_of(surface)) * out, normalized(out - slope * up)});
  }
  return planes;
}

Box box_of(const OrientedPoints& oriented, const Frame& frame, std::span<const int> triangles) {
  Box box;
  for (const int t : triangles)
    for (const Vec3& corner : oriented.mesh.corners(t)) box.add(frame.local(corner));
  return box;
}

/// A surface, and whether the material lies in front of it.
using Label = std::pair<int, bool>;

/// Each wall is a fan about its middle, since many of its corners lie in line.
std::pair<Mesh, std::vector<Label>> sample_mesh_of(const Complex& complex, const std::vector<bool>& is_solid,
                                                   const Frame& frame) {
  Mesh mesh;
  std::vector<Label> labels;
  for (const Vec3& vertex : complex.vertices()) mesh.vertices.push_back(frame.global(vertex));
  for (const Complex::Wall& wall : complex.walls()) {
    if (wall.surface == kNone || is_solid[wall.back] == is_solid[wall.front]) continue;
    Vec3 middle;
    for (size_t i = 0; i < wall.corners.size(); ++i) {
      std::array triangle{count_of(mesh.vertices), wall.corners[i], wall.corners[(i + 1) % wall.corners.size()]};
      if (is_solid[wall.front]) std::swap(triangle[1], triangle[2]);
      middle += mesh.vertices[wall.corners[i]] / count_of(wall.corners);
      mesh.triangles.push_back(triangle);
      labels.emplace_back(wall.surface, is_solid[wall.front]);
    }
    mesh.vertices.push_back(middle);
  }
  return {std::move(mesh), std::move(labels)};
}

Segmentation patches_of(const SurfaceMesh& mesh, std::span<const Label> labels, std::span<const Shape> shapes) {
  DisjointSets pieces(labels.size());
  for (int h = 0; h < count_of(mesh.twins); ++h)
    if (mesh.twins[h] != kNone && labels[h / 3] == labels[mesh.across(h)]) pieces.join(h / 3, mesh.across(h));
  Segmentation segmentation;
  for (int t = 0; t < mesh.triangle_count(); ++t) {
    const auto [shape, reversed] = labels[t];
    const auto* plane = std::get_if<Plane>(&shapes[shape].surface);
    const int first = pieces.find(t);
    segmentation.patch_of.push_back(first < t ? segmentation.patch_of[first] : count_of(segmentation.patches));
    segmentation.facet_of.push_back(plane != nullptr ? first : t);
    if (plane == nullptr)
      segmentation.sag = std::max(segmentation.sag, largest_distance(shapes[shape].surface, mesh.corners(t)));
    if (first < t) continue;
    segmentation.patches.push_back(
        plane != nullptr ? MeshPatch{.primitive = Plane{plane->origin, reversed ? -plane->axis : plane->axis}}
                         : MeshPatch{.primitive = shapes[shape].surface, .reversed = reversed});
  }
  return segmentation;
}

}  // namespace

std::optional<Carving> carve(const OrientedPoints& oriented, const Scales& scales) {
  const Frame frame = main_frame(oriented);
  const std::vector<Shape> shapes = find_shapes(oriented, frame, scales);
  if (shapes.size() > kMostShapes) return std::nullopt;
  Box all;
  for (const Vec3& vertex : oriented.mesh.vertices) all.add(frame.local(vertex));
  Complex complex(all.grown(2 * scales.detail));
  for (const Shape& shape : shapes) {
    complex.insert(planes_of(shape.surface, frame), shape.same_as,
                   box_of(oriented, frame, shape.triangles).grown((is_plane(shape.surface) ? 1 : 2) * scales.detail));
    if (complex.walls().size() > kMostWalls) return std::nullopt;
  }
  complex.conform();
  const auto [sample_mesh, labels] =
      sample_mesh_of(complex, choose_rooms(complex, shapes, oriented, frame, scales), frame);
  if (sample_mesh.triangles.empty()) return std::nullopt;
  RepairedMesh repaired = repair_mesh(sample_mesh, 1e-12 * scales.size);
  std::vector<Label> kept(repaired.mesh.triangles.size(), {kNone, false});
  for (size_t t = 0; t < labels.size(); ++t)
    if (repaired.triangle_of_input[t] != kNone) kept[repaired.triangle_of_input[t]] = labels[t];
  if (kept.empty() || repaired.counts.open_edges > 0 || std::ranges::count(kept, kNone, &Label::first) > 0)
    return std::nullopt;
  Segmentation segmentation = patches_of(repaired.mesh, kept, shapes);
  return Carving{std::move(repaired.mesh), std::move(segmentation)};
}

}  // namespace trueup::cells
