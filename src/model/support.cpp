#include "model/support.hpp"

#include "geometry/parallel.hpp"
#include "geometry/primitive_ops.hpp"

namespace trueup {
namespace {

/// A vertex this many times as far off as the median one, and beyond the noise, lies on an inexact edge or a chord.
constexpr double kStray = 5;

std::vector<Vec3> vertices_on(const Primitive& surface, const SurfaceMesh& mesh, std::span<const int> triangles,
                              double noise) {
  std::vector<int> vertices;
  vertices.reserve(3 * triangles.size());
  for (const int t : triangles) vertices.insert(vertices.end(), mesh.triangles[t].begin(), mesh.triangles[t].end());
  sort_unique(vertices);
  std::vector<double> distances;
  distances.reserve(vertices.size());
  for (const int v : vertices) distances.push_back(distance_to(surface, mesh.vertices[v]));
  const double limit = std::max(noise, kStray * quantile(distances, 0.5));
  std::vector<Vec3> points;
  for (size_t i = 0; i < vertices.size(); ++i)
    if (distances[i] <= limit) points.push_back(mesh.vertices[vertices[i]]);
  return points;
}

std::vector<Vec3> samples_on(const CadBody& body, const Sources& sources, std::span<const int> triangles) {
  std::vector<int> faces;
  for (const int t : triangles) faces.push_back(sources.face_of[t]);
  sort_unique(faces);
  std::vector<Vec3> points;
  for (const int face : faces)
    for (const Axis& sample : body.faces[face].samples) points.push_back(sample.origin);
  return points;
}

}  // namespace

std::vector<std::vector<int>> triangles_by_patch(const Segmentation& segmentation) {
  std::vector<std::vector<int>> triangles(segmentation.patches.size());
  for (int t = 0; t < count_of(segmentation.patch_of); ++t) triangles[segmentation.patch_of[t]].push_back(t);
  return triangles;
}

Support support_of(const SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision,
                   const CadBody* body) {
  const auto triangles = triangles_by_patch(segmentation);
  Support support(triangles.size());
  parallel_for(count_of(support), [&](int p) {
    const MeshPatch& patch = segmentation.patches[p];
    if (patch.kind != PatchKind::analytic || triangles[p].empty()) return;
    if (body != nullptr) support[p] = samples_on(*body, segmentation.sources, triangles[p]);
    if (support[p].empty()) support[p] = vertices_on(patch.primitive, mesh, triangles[p], precision.noise);
  });
  return support;
}

}  // namespace trueup
