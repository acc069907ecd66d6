#include "segment/segment_patches.hpp"

#include <numeric>
#include <set>

#include "geometry/primitive_ops.hpp"
#include "geometry/refine.hpp"
#include "run/parallel.hpp"
#include "segment/recognise.hpp"
#include "segment/share_surfaces.hpp"

namespace trueup {
namespace {

/// Shares of the size: the digits that exporters print, and the bounds of the noise and of edges' errors.
constexpr double kPrinted = 2e-9;
constexpr double kLeastNoise = 1e-7;
constexpr double kEdgeTolerance = 6e-5;
constexpr double kWidestGap = 2e-4;
/// A small face may lie near a neighbour's surface and still be another, turned away from it.
constexpr double kSameNormal = 2 * kDegree;

/// Each triangle's input face and its centre on that face. One that repair added takes a neighbour's.
void trace_sources(const CadBody& body, const RepairedMesh& input, Sources& sources) {
  const SurfaceMesh& mesh = input.mesh;
  sources.face_of.assign(mesh.triangles.size(), kNone);
  sources.centres.resize(mesh.triangles.size());
  std::vector<int> queue;
  for (size_t i = 0; i < input.triangle_of_input.size(); ++i)
    if (const int t = input.triangle_of_input[i]; t != kNone && sources.face_of[t] == kNone) {
      sources.face_of[t] = body.face_of[i];
      sources.centres[t] = body.centres[i];
      queue.push_back(t);
    }
  for (size_t i = 0; i < queue.size(); ++i)
    for (int h = 3 * queue[i]; h < 3 * queue[i] + 3; ++h)
      if (const int t = mesh.across(h); t != kNone && sources.face_of[t] == kNone) {
        sources.face_of[t] = sources.face_of[queue[i]];
        sources.centres[t] = sources.centres[queue[i]];
        queue.push_back(t);
      }
  const auto key = [](const Vec3& p) { return std::array{p.x, p.y, p.z}; };
  std::set<std::array<double, 3>> ends;
  for (const Vec3& vertex : body.vertices) ends.insert(key(vertex));
  for (const Vec3& vertex : mesh.vertices) sources.ends_edge.push_back(ends.contains(key(vertex)));
  for (const CadFace& face : body.faces) sources.surfaces.push_back(face.surface);
}

std::vector<std::vector<int>> neighbours_by_face(const SurfaceMesh& mesh, const Sources& sources) {
  std::vector<std::vector<int>> neighbours(sources.surfaces.size());
  for (int h = 0; h < count_of(mesh.twins); ++h)
    if (mesh.twins[h] != kNone && sources.face_of[h / 3] != sources.face_of[mesh.across(h)])
      neighbours[sources.face_of[h / 3]].push_back(sources.face_of[mesh.across(h)]);
  for (std::vector<int>& some : neighbours) sort_unique(some);
  return neighbours;
}

/// Faces on one primitive.
class Group {
 public:
  Group(const CadFace& first, const Primitive& surface, double noise)
      : surface_(surface), is_analytic_in_input_(first.primitive.has_value()), noise_(noise) {
    for (const Axis& sample : first.samples) points_.push_back(sample.origin);
  }

  const Primitive& surface() const { return surface_; }

  bool admit(const CadFace& face) {
    constexpr double kWorthRefitting = 100;
    const auto is_near = [&](const Axis& sample) {
      const auto [distance, normal] = offset_from(surface_, sample.origin);
      return std::abs(distance) < kWorthRefitting * noise_ && norm(cross(normal, sample.direction)) < kSameNormal;
    };
    if (!std::ranges::all_of(face.samples, is_near)) return false;
    std::vector<Vec3> points = points_;
    for (const Axis& sample : face.samples) points.push_back(sample.origin);
    const Primitive surface = is_analytic_in_input_ ? surface_ : refine(surface_, points, noise_);
    if (largest_distance(surface, points) > noise_) return false;
    surface_ = surface;
    points_ = std::move(points);
    return true;
  }

 private:
  Primitive surface_;
  bool is_analytic_in_input_;
  double noise_;
  std::vector<Vec3> points_;
};

/// Says for each analytic patch which way its primitive faces, and turns planes outwards.
void orient_patches(const SurfaceMesh& mesh, Segmentation& segmentation) {
  std::vector<double> agreement(segmentation.patches.size());
  for (int t = 0; t < mesh.triangle_count(); ++t)
    if (const int p = segmentation.patch_of[t]; segmentation.patches[p].kind == PatchKind::analytic)
      agreement[p] += dot(mesh.area_vector(t),
                          offset_from(segmentation.patches[p].primitive, mean_of<Vec3>(mesh.corners(t))).normal);
  for (size_t p = 0; p < agreement.size(); ++p) {
    auto* plane = std::get_if<Plane>(&segmentation.patches[p].primitive);
    if (plane != nullptr && agreement[p] < 0) plane->axis = -plane->axis;
    segmentation.patches[p].reversed = plane == nullptr && agreement[p] < 0;
  }
}

std::vector<std::optional<Recognised>> recognise_faces(const CadBody& body, double size, double tolerance) {
  std::vector<std::optional<Recognised>> fits(body.faces.size());
  parallel_for(count_of(fits), [&](int f) {
    const CadFace& face = body.faces[f];
    if (face.primitive) {
      fits[f] = {*face.primitive, 0};
    } else if (!face.samples.empty()) {
      fits[f] = recognise(face.samples, std::min(tolerance, kPrinted * size), tolerance);
    }
  });
  return fits;
}

}  // namespace

SegmentedBody segment_patches(const CadBody& body, const RepairedMesh& input, double size,
                              std::optional<double> tolerance) {
  const double allowed = tolerance.value_or(kApproximated * size);
  const auto fits = recognise_faces(body, size, allowed);
  double noise = kLeastNoise * size;
  for (const auto& fit : fits) noise = std::max(noise, fit ? 2 * fit->error : 0);
  noise = std::min(noise, allowed);

  Segmentation segmentation{.sag = 2 * body.sag};
  trace_sources(body, input, segmentation.sources);
  const auto neighbours = neighbours_by_face(input.mesh, segmentation.sources);
  std::vector<int> order(body.faces.size());
  std::iota(order.begin(), order.end(), 0);
  // Large faces know their surfaces best, so they gather the small ones.
  std::ranges::stable_sort(order, std::greater{},
                           [&](int f) { return std::pair(fits[f].has_value(), body.faces[f].area); });
  std::vector<int> patch_of_face(body.faces.size(), kNone);
  for (const int first : order) {
    if (patch_of_face[first] != kNone) continue;
    patch_of_face[first] = count_of(segmentation.patches);
    MeshPatch& patch = segmentation.patches.emplace_back();
    if (!fits[first]) {
      patch = {.kind = body.faces[first].surface ? PatchKind::original : PatchKind::spline,
               .fallback = "no primitive fits it"};
      continue;
    }
    Group group(body.faces[first], fits[first]->surface, noise);
    std::vector<int> members{first};
    for (size_t i = 0; i < members.size(); ++i)
      for (const int next : neighbours[members[i]])
        if (patch_of_face[next] == kNone && group.admit(body.faces[next])) {
          patch_of_face[next] = patch_of_face[first];
          members.push_back(next);
        }
    patch.primitive = group.surface();
  }
  for (const int face : segmentation.sources.face_of) segmentation.patch_of.push_back(patch_of_face[face]);
  for (int t = 0; t < input.mesh.triangle_count(); ++t) segmentation.facet_of.push_back(t);
  orient_patches(input.mesh, segmentation);
  share_surfaces(input.mesh, noise, segmentation);
  // The input's edges may lie off its own faces, and no result can be nearer to both.
  const double gap = std::ranges::max(body.faces, {}, &CadFace::gap).gap;
  const double loose = tolerance.value_or(std::max(kEdgeTolerance * size, std::min(gap, kWidestGap * size) + noise));
  const double sag = segmentation.sag;
  return {std::move(segmentation), {size, noise, loose, sag}};
}

}  // namespace trueup
