#include "history/comparison.hpp"

#include <map>

#include "part/deviation.hpp"

namespace trueup::history {
namespace {

/// A fitted spline stands for a fillet only so well, as a share of the size.
constexpr double kFreeFormSlack = 1.5e-3;
constexpr double kMostLean = 2 * kDegree;

struct Nearest {
  FaceId face;
  double distance = INFINITY;
  Vec3 normal;
};

double slack_of(const Target& body, FaceId face) {
  return std::max(2 * body.clearance(), body.solid().faces[face].primitive ? 0 : kFreeFormSlack * body.size());
}

Nearest face_under(const Target& body, const Vec3& point, double reach) {
  Nearest best;
  for (const FaceId face : body.faces()) {
    if (!body[face].box.grown(reach).contains(point)) continue;
    const auto [uv, height] = body[face].outline.chart().locate(point);
    if (std::abs(height) < best.distance && body[face].outline.contains(uv)) {
      const brep::Chart::Jet jet = body[face].outline.chart().jet(uv);
      best = {face, std::abs(height), normalized(cross(jet.du, jet.dv))};
    }
  }
  return best;
}

double distance_from_body(const Target& body, const Vec3& point) {
  double distance = face_under(body, point, body.size()).distance;
  for (const Edge& edge : body.solid().edges)
    if (body.has(edge.left) && body[edge.left].box.grown(distance).contains(point)) {
      const std::vector<double> stops = edge.curve.sample_parameters();
      for (size_t i = 1; i < stops.size(); ++i)
        distance = std::min(
            distance, brep::nearest_to({0, 1, edge.curve.at(stops[i - 1]), edge.curve.at(stops[i])}, point).distance);
    }
  return distance;
}

double farthest_from_replay(const Replay& replay, const Frame& pose, const Target& body,
                            std::span<const FaceId> faces) {
  std::vector<Box> boxes(replay.triangles.size());
  for (size_t t = 0; t < boxes.size(); ++t)
    for (const Vec3& corner : replay.triangles[t]) boxes[t].add(corner);
  const BoxTree tree(boxes);
  double farthest = 0;
  for (const FaceId face : faces)
    for (int w = body[face].first_witness; w < body[face].end_witness; w += 2) {
      const Vec3 point = pose.local(mix(body.witnesses()[w].point, body.witnesses()[w + 1].point, 0.5));
      double distance = body.size();
      tree.search([&](const Box& box) { return distance > farthest && box.grown(distance).contains(point); },
                  [&](int t) { distance = std::min(distance, distance_to_triangle(point, replay.triangles[t])); });
      farthest = std::max(farthest, distance);
    }
  return farthest;
}

}  // namespace

Comparison compare(const Replay& replay, const Frame& pose, const Target& body, const std::set<FaceId>& blended) {
  const Solid& solid = body.solid();
  Comparison result;
  std::vector<double> areas(solid.faces.size());
  for (const Replay::Face& face : replay.faces) {
    bool is_extra = face.points.empty();
    for (const Axis& local : face.points) {
      const Vec3 point = pose.global(local.origin);
      const auto [under, height, normal] = face_under(body, point, kFreeFormSlack * body.size());
      const double lean = norm(cross(normal, pose.global(local.direction) - pose.origin));
      const bool is_on_it =
          under && height < slack_of(body, under) && (lean < kMostLean || !solid.faces[under].primitive);
      result.deviation = std::max(result.deviation, is_on_it ? height : distance_from_body(body, point));
      is_extra |= !is_on_it;
      if (is_on_it) areas[under.index] += face.area / count_of(face.points);
    }
    result.extra_faces += is_extra ? 1 : 0;
  }
  for (const FaceId face : body.faces()) {
    const double area = body[face].outline.mass().area;
    double rim = solid.faces[face].loops.empty() ? kTurn * std::sqrt(area) * slack_of(body, face) : 0;
    for (const EdgeId id : solid.edges_of(face)) {
      const Edge& edge = solid.edges[id];
      rim += length_of(edge.curve) * std::max(slack_of(body, edge.left), slack_of(body, edge.right));
    }
    // Chords only come near a swept spline, while a fitted one only comes near a fillet.
    const bool is_swept = solid.faces[face].sweep() != nullptr && !blended.contains(face);
    if (solid.faces[face].primitive ? std::abs(areas[face.index] - area) > rim
                                    : is_swept || (areas[face.index] == 0 && area > rim))
      result.left_out.push_back(face);
  }
  std::ranges::sort(result.left_out);
  result.deviation = std::max(result.deviation, farthest_from_replay(replay, pose, body, result.left_out));
  return result;
}

}  // namespace trueup::history
