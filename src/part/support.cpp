#include "part/support.hpp"

#include <utility>

#include "geometry/primitive_ops.hpp"
#include "geometry/vertex_shares.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

/// A vertex this many times as far off as the median one, and beyond the noise, lies on an inexact edge or a chord.
constexpr double kStray = 5;
/// Errors that are not random, such as an approximation's, bias a fit by up to this many times what it leaves of them.
constexpr double kBiasPerResidual = 4;
/// Shares of the size: the digits that exporters print, and what a modeller may have left of a stated primitive.
constexpr double kLeastSlack = 1e-7;
constexpr double kAnalyticSlack = 5e-6;
constexpr double kResultSlack = 1e-10;
constexpr size_t kEnoughPoints = 12;

/// Nearly all of a tessellation's vertices are this near, as a share of the size. Faces that are worse fit by chance.
constexpr double kInexactVertices = 1e-5;

/// By vertex: its largest distance from the primitives of its faces, unless that is a chord's.
std::vector<double> vertex_errors(const SurfaceMesh& mesh, const Segmentation& segmentation, double loose) {
  std::vector<double> errors(mesh.vertices.size());
  std::vector<int> last_patch(mesh.vertices.size(), kNone);
  visit_by_vertex_shares(mesh, [&](int t, const Run& own) {
    const int p = segmentation.patch_of[t];
    if (segmentation.patches[p].kind != PatchKind::analytic) return;
    for (const int v : mesh.triangles[t])
      if (own.holds(v) && std::exchange(last_patch[v], p) != p)
        if (const double error = distance_to(segmentation.patches[p].primitive, mesh.vertices[v]); error <= loose)
          errors[v] = std::max(errors[v], error);
  });
  return errors;
}

FaceSupport vertices_on(const Primitive& surface, const SurfaceMesh& mesh, std::span<const int> triangles,
                        std::span<const double> errors, const Precision& precision) {
  const double noise = precision.noise;
  std::vector<int> vertices = mesh.vertices_of(triangles);
  // Most vertices of a polygon that was cut may lie on its chords.
  const auto is_on_chord = [&](int v) { return offset_from(surface, mesh.vertices[v]).distance < -precision.loose; };
  std::vector<Vec3> feet;
  for (const int v : vertices)
    if (is_on_chord(v)) feet.push_back(projected(surface, mesh.vertices[v]));
  std::erase_if(vertices, is_on_chord);
  if (vertices.empty()) return {.points = std::move(feet), .slack = noise};
  std::vector<double> distances;
  distances.reserve(vertices.size());
  for (const int v : vertices) distances.push_back(std::max(errors[v], distance_to(surface, mesh.vertices[v])));
  const double limit = std::max(noise, kStray * quantile(distances, 0.5));
  FaceSupport support;
  double squares = 0;
  for (size_t i = 0; i < vertices.size(); ++i)
    if (distances[i] <= limit) {
      support.points.push_back(mesh.vertices[vertices[i]]);
      squares += square(distances[i]);
    }
  // Where some vertices are inexact, the others may agree by chance.
  double all_squares = 0;
  for (const int v : vertices) all_squares += square(errors[v]);
  support.slack = std::max({noise, kBiasPerResidual * std::sqrt(squares / count_of(support.points)),
                            std::sqrt(all_squares / count_of(vertices))});
  // The rest may be too few to hold the surface where it is.
  if (support.points.size() < kEnoughPoints) support.points.insert(support.points.end(), feet.begin(), feet.end());
  return support;
}

FaceSupport samples_on(const Primitive& surface, const CadBody& body, const Sources& sources,
                       std::span<const int> triangles, double size) {
  std::vector<int> faces;
  for (const int t : triangles) faces.push_back(sources.face_of[t]);
  sort_unique(faces);
  FaceSupport support;
  double squares = 0;
  for (const int face : faces) {
    for (const Axis& sample : body.faces[face].samples) {
      support.points.push_back(sample.origin);
      squares += square(distance_to(surface, sample.origin));
    }
    support.is_analytic_in_input |= body.faces[face].primitive.has_value();
    const double analytic_slack = body.is_result ? kResultSlack : kAnalyticSlack;
    support.slack = std::max(support.slack, size * (body.faces[face].primitive ? analytic_slack : kLeastSlack));
  }
  if (!support.points.empty())
    support.slack = std::max(support.slack, kBiasPerResidual * std::sqrt(squares / count_of(support.points)));
  return support;
}

}  // namespace

std::vector<std::vector<int>> triangles_by_patch(const Segmentation& segmentation) {
  return group_indices(segmentation.patch_of, count_of(segmentation.patches));
}

Support support_of(const SurfaceMesh& mesh, const Segmentation& segmentation, const Precision& precision,
                   const CadBody* body) {
  const auto triangles = triangles_by_patch(segmentation);
  const auto errors =
      body != nullptr ? std::vector<double>(mesh.vertices.size()) : vertex_errors(mesh, segmentation, precision.loose);
  Support support(triangles.size());
  parallel_for(count_of(support), [&](int p) {
    const MeshPatch& patch = segmentation.patches[p];
    if (patch.kind != PatchKind::analytic || triangles[p].empty()) return;
    FaceSupport& own = support[p];
    if (body != nullptr) own = samples_on(patch.primitive, *body, segmentation.sources, triangles[p], precision.size);
    for (size_t i = 0; !own.points.empty() && i < triangles[p].size(); ++i)
      std::ranges::copy(mesh.corners(triangles[p][i]), std::back_inserter(own.bounds));
    if (own.points.empty()) own = vertices_on(patch.primitive, mesh, triangles[p], errors, precision);
    own.slack = std::min(
        own.slack, body != nullptr ? precision.loose : std::max(precision.noise, kInexactVertices * precision.size));
  });
  return support;
}

}  // namespace trueup
