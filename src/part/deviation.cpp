#include "part/deviation.hpp"

#include "brep/edge_curves.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/runs.hpp"

namespace trueup {
namespace {

/// A triangle longer than this share of the size leaves a spline room to swing.
constexpr double kLargeTriangle = 0.03;

/// Of a point from the triangles of some faces, or any distance below `enough`.
double distance_to_faces(const Part& part, std::span<const FaceId> faces, const Vec3& point, double enough) {
  double nearest = INFINITY;
  for (const FaceId face : faces)
    for (const int t : part.triangles_of(face)) {
      nearest = std::min(nearest, distance_to_triangle(point, part.mesh.corners(t)));
      if (nearest <= enough) return nearest;
    }
  return nearest;
}

/// The faces over which an edge may slide far from its chain, and still stay on the input. Primitives that meet at a
/// slight angle do so far from where their chords meet, and beside a wall a corner slides along a rail.
std::vector<FaceId> faces_to_slide_on(const Part& part, const Edge& edge, const Vec3& point) {
  constexpr double kSlightSine = 0.5;
  if (!edge.right || part.precision.is_scan()) return {};
  std::vector<FaceId> faces = part.neighbours_of(edge.left);
  std::ranges::copy(part.neighbours_of(edge.right), std::back_inserter(faces));
  sort_unique(faces);
  if (std::ranges::any_of(faces, [&](FaceId id) { return part.faces[id].is_wall(); })) return faces;
  const auto& left = part.faces[edge.left].primitive;
  const auto& right = part.faces[edge.right].primitive;
  if (!left || !right || norm(cross(offset_from(*left, point).normal, offset_from(*right, point).normal)) > kSlightSine)
    return {};
  return {edge.left, edge.right};
}

void measure_edge(const Part& part, const Edge& edge, FaceDeviation& deviation) {
  const std::vector<Vec3> chain = part.chain_of(edge);
  const int links = count_of(chain) - 1;
  const double usual = 2 * part.precision.sag + part.precision.loose;
  double farthest = 0;
  int start = 0;
  for (const Vec3& point : sample_edge(edge)) {
    double nearest = INFINITY;
    // The curve and the chain run the same way, so the last link found is the likeliest.
    for (int i = 0, first = start; i < links && nearest > farthest; ++i) {
      const int link = (first + i) % links;
      if (const double distance = distance_to_segment(point, chain[link], chain[link + 1]); distance < nearest) {
        nearest = distance;
        start = link;
      }
    }
    deviation.slide = std::max(deviation.slide, nearest);
    if (nearest > std::max(usual, farthest)) {
      const std::vector<FaceId> faces = faces_to_slide_on(part, edge, point);
      nearest = std::min(nearest, distance_to_faces(part, faces, point, std::max(farthest, part.precision.sag)));
    }
    farthest = std::max(farthest, nearest);
  }
  deviation.backward.add(farthest, 0);
}

/// A spline can pass near a triangle's sample points and still swing away between them, so this walks the
/// surface from above the triangle's centre to above each corner.
double farthest_swing(const SplineSurface& surface, const Vec2& centre, const std::array<Vec3, 3>& corners) {
  constexpr int kSteps = 5;
  double farthest = 0;
  for (const Vec3& corner : corners) {
    const Vec2 end = surface.nearest(corner, centre);
    for (int i = 1; i < kSteps; ++i)
      farthest = std::max(farthest, distance_to_triangle(surface.at(mix(centre, end, 1.0 * i / kSteps)), corners));
  }
  return farthest;
}

struct Tally {
  FaceDeviation deviation;
  double worst = -1;

  /// Where the distances that were added last lie.
  void note(const Vec3& place) {
    const double largest =
        std::max({deviation.vertices.largest, deviation.forward.largest, deviation.backward.largest});
    if (largest > worst) std::tie(worst, deviation.worst_place) = std::pair(largest, place);
  }
};

Tally measure_triangles(const Part& part, const Face& face, const Run& run) {
  Tally tally;
  FaceDeviation& deviation = tally.deviation;
  for (int i = run.begin; i < run.end; ++i) {
    const auto foot = [&](const Vec3& point) { return foot_on(face, i, point); };
    const auto corners = part.mesh.corners(part.triangles_of(face)[i]);
    const double share = norm(part.mesh.area_vector(part.triangles_of(face)[i])) / 4;
    if (face.spline &&
        std::max(norm(corners[1] - corners[0]), norm(corners[2] - corners[0])) > kLargeTriangle * part.precision.size)
      deviation.backward.add(farthest_swing(face.spline->surface, face.spline->samples[i].uv, corners), 0);

    for (const Vec3& corner : corners) deviation.vertices.add(norm(foot(corner) - corner), 1);
    for (int k = 0; k < 4; ++k) {
      const Vec3 point = k < 3 ? mix(corners[k], corners[(k + 1) % 3], 0.5) : mean_of<Vec3>(corners);
      const Vec3 on_surface = foot(point);
      deviation.forward.add(norm(on_surface - point), share);
      deviation.backward.add(distance_to_triangle(on_surface, corners), share);
    }
    tally.note(mean_of<Vec3>(corners));
  }
  return tally;
}

}  // namespace

double distance_to_triangle(const Vec3& point, const std::array<Vec3, 3>& corners) {
  const Vec3 normal = normalized(cross(corners[1] - corners[0], corners[2] - corners[0]));
  // The normal of a triangle with no width is all rounding, so it does not tell which side is the nearest.
  bool is_inside = true;
  double to_sides = INFINITY;
  for (int k = 0; k < 3; ++k) {
    const Vec3& next = corners[(k + 1) % 3];
    is_inside = is_inside && dot(cross(next - corners[k], point - corners[k]), normal) > 0;
    to_sides = std::min(to_sides, distance_to_segment(point, corners[k], next));
  }
  return is_inside ? std::min(to_sides, std::abs(dot(point - corners[0], normal))) : to_sides;
}

Vec3 foot_on(const Face& face, size_t i, const Vec3& point) {
  if (face.primitive) return projected(*face.primitive, point);
  return face.spline->surface.at(face.spline->surface.nearest(point, face.spline->samples[i].uv));
}

FaceDeviation measure_deviation(const Part& part, const Face& face) {
  Tally tally;
  for (const Tally& own : map_runs(count_of(part.triangles_of(face)),
                                   [&](const Run& run) { return measure_triangles(part, face, run); })) {
    tally.deviation.vertices.add(own.deviation.vertices);
    tally.deviation.forward.add(own.deviation.forward);
    tally.deviation.backward.add(own.deviation.backward);
    tally.note(own.deviation.worst_place);
  }
  tally.deviation.forward.add(tally.deviation.vertices.largest, 0);
  for (const Loop& loop : face.loops)
    for (const Coedge& coedge : loop) {
      const Edge& edge = part.edges[coedge.edge];
      measure_edge(part, edge, tally.deviation);
      tally.note(edge.curve.at_share(0.5));
    }
  return tally.deviation;
}

}  // namespace trueup
