#include "brep/placement.hpp"

#include "geometry/primitive_ops.hpp"
#include "model/edge_curves.hpp"

namespace trueup {
namespace {

std::vector<EdgeId> edges_of(const Face& face) {
  std::vector<EdgeId> edges;
  for (const Loop& loop : face.loops)
    for (const Coedge& coedge : loop) edges.push_back(coedge.edge);
  return edges;
}

/// Whether the ray from a sphere's centre meets one of the face's triangles.
bool covers(const Part& part, const Face& face, const Vec3& centre, const Vec3& direction) {
  return std::ranges::any_of(face.triangles, [&](int t) {
    const auto p = part.mesh.corners(t);
    const double sign = face.reversed ? -1 : 1;
    for (int k = 0; k < 3; ++k)
      if (sign * dot(cross(p[k] - centre, p[(k + 1) % 3] - centre), direction) < -1e-12) return false;
    return dot(p[0] - centre, direction) > 0;
  });
}

/// The axis of a closed circle on the face; or else the one whose poles are best clear of the face and its edges.
Vec3 sphere_axis(const Part& part, const Face& face, const Sphere& sphere) {
  constexpr int kSpreadDirections = 40;
  constexpr double kGoldenAngle = 2.399963229728653;
  std::vector<std::pair<Vec3, double>> candidates;  // with a head start
  std::vector<Vec3> border;
  for (const EdgeId id : edges_of(face)) {
    const Edge& edge = part.edges[id];
    if (const auto* circle = std::get_if<Ellipse>(&edge.curve.shape))
      candidates.emplace_back(circle->frame.z, edge.from == edge.to ? 10 : 0.1);
    for (const Vec3& point : sample_edge(edge)) border.push_back(normalized(point - sphere.origin));
  }
  if (border.empty()) return {0, 0, 1};
  candidates.emplace_back(normalized(mean_of<Vec3>(border)), 0);
  for (int i = 0; i < kSpreadDirections; ++i) {
    const double z = (i + 0.5) / kSpreadDirections;
    const double r = std::sqrt(1 - z * z);
    candidates.emplace_back(Vec3{r * std::cos(kGoldenAngle * i), r * std::sin(kGoldenAngle * i), z}, 0);
  }
  std::pair<double, Vec3> best{-INFINITY, {0, 0, 1}};
  for (const auto& [axis, head_start] : candidates) {
    double clearance = 1;
    for (const Vec3& direction : border) clearance = std::min(clearance, norm(cross(direction, axis)));
    const int poles =
        (covers(part, face, sphere.origin, axis) ? 1 : 0) + (covers(part, face, sphere.origin, -axis) ? 1 : 0);
    const double merit = clearance +
                         (clearance > 0.1 || head_start > 1 ? head_start - (poles == 2 ? 20 : poles) : -30) -
                         (clearance < 1e-3 ? 50 : 0);
    if (merit > best.first) best = {merit, axis};
  }
  return best.second;
}

Frame natural_frame(const Part& part, const Face& face) {
  if (!face.primitive) return {};
  if (const auto axis = axis_of(*face.primitive)) return Frame::about(axis->origin, axis->direction);
  if (const auto* sphere = std::get_if<Sphere>(&*face.primitive))
    return Frame::about(sphere->origin, sphere_axis(part, face, *sphere));
  return Frame::about(std::get<Plane>(*face.primitive).origin, std::get<Plane>(*face.primitive).axis);
}

/// Faces about one axis that closed conics join, and that therefore share a seam.
struct Stack {
  std::vector<FaceId> faces;
  std::vector<EdgeId> rings;  ///< Closed conics about the axis that may start anywhere.
  std::vector<EdgeId> others;
};

bool is_ring_about(const Part& part, const Edge& edge, const Frame& frame) {
  const auto* conic = std::get_if<Ellipse>(&edge.curve.shape);
  return conic != nullptr && part.corners[edge.from].arbitrary && std::abs(dot(conic->frame.z, frame.z)) > 0.05 &&
         Axis{frame.origin, frame.z}.distance(conic->frame.origin) < conic->minor_radius / 2;
}

Stack gather_stack(const Part& part, const std::vector<Frame>& frames, FaceId first, std::vector<bool>& done) {
  Stack stack{.faces = {first}};
  done[first.index] = true;
  for (size_t i = 0; i < stack.faces.size(); ++i)
    for (const EdgeId id : edges_of(part.faces[stack.faces[i]])) {
      const bool is_ring = is_ring_about(part, part.edges[id], frames[first.index]);
      (is_ring ? stack.rings : stack.others).push_back(id);
      const FaceId next = part.edges[id].other_than(stack.faces[i]);
      if (!is_ring || !next || done[next.index] || norm(cross(frames[next.index].z, frames[first.index].z)) > kDegree)
        continue;
      done[next.index] = true;
      stack.faces.push_back(next);
    }
  return stack;
}

/// The angle about the axis at which a seam cuts the fewest edges.
double seam_angle(const Part& part, const Stack& stack, const Frame& frame) {
  constexpr double kSameAngle = 1e-4;
  constexpr size_t kMostCorners = 64;
  const auto angle_of = [&](const Vec3& point) { return std::atan2(frame.local(point).y, frame.local(point).x); };
  std::vector<std::pair<double, double>> ranges;
  std::vector<double> corners;
  for (const EdgeId id : stack.others) {
    const std::vector<Vec3> points = sample_edge(part.edges[id]);
    double angle = angle_of(points[part.edges[id].curve.is_line() ? points.size() / 2 : 0]);
    auto& [low, high] = ranges.emplace_back(angle, angle);
    for (size_t i = 0; i < points.size() && !part.edges[id].curve.is_line(); ++i) {
      angle = wrapped(angle_of(points[i]), angle - kPi);
      low = std::min(low, angle);
      high = std::max(high, angle);
    }
    corners.insert(corners.end(), {wrapped(low), wrapped(high)});
  }
  sort_unique(corners);
  std::vector<double> candidates{0};
  for (size_t i = 0; i < corners.size(); ++i)
    candidates.push_back((corners[i] + (i + 1 < corners.size() ? corners[i + 1] : corners[0] + kTurn)) / 2);
  for (size_t i = 0; i < std::min(kMostCorners, stack.others.size()); ++i)
    candidates.push_back(angle_of(part.corners[part.edges[stack.others[i]].from].position));
  const auto cost = [&](double angle) {
    double cuts = 0;
    for (const auto& [low, high] : ranges) {
      const double past = wrapped(angle, low - kSameAngle) - low;
      if (past > high - low + kSameAngle) continue;
      const bool at_end = past < kSameAngle || past > high - low - kSameAngle;
      cuts += at_end ? 0.15 : 1;
    }
    return cuts;
  };
  return *std::ranges::min_element(candidates, {}, cost);
}

void restart(Part& part, Edge& edge, const Frame& frame) {
  const Ellipse& conic = std::get<Ellipse>(edge.curve.shape);
  // Solves a cos t + b sin t = c for the point in the plane of the frame's x and z.
  const double a = conic.major_radius * dot(conic.frame.x, frame.y);
  const double b = conic.minor_radius * dot(conic.frame.y, frame.y);
  const double spread = std::acos(std::clamp(-frame.local(conic.frame.origin).y / std::hypot(a, b), -1.0, 1.0));
  double start = std::atan2(b, a) + spread;
  if (frame.local(conic.at(start)).x < 0) start -= 2 * spread;
  part.corners[edge.from].position = conic.at(start);
  edge.curve = Curve::arc(conic, start, kTurn);
}

}  // namespace

std::vector<Frame> place_faces(Part& part) {
  std::vector<Frame> frames;
  std::vector<bool> done;
  for (const Face& face : part.faces) {
    frames.push_back(natural_frame(part, face));
    done.push_back(!face.primitive || is_plane(*face.primitive));
  }
  for (const FaceId first : part.faces.ids()) {
    if (done[first.index]) continue;
    const Stack stack = gather_stack(part, frames, first, done);
    const Vec3 seam = frames[first.index].radial(seam_angle(part, stack, frames[first.index]));
    for (const FaceId face : stack.faces)
      frames[face.index] = Frame::about(frames[face.index].origin, frames[face.index].z, seam);
    for (const EdgeId ring : stack.rings) restart(part, part.edges[ring], frames[first.index]);
  }
  return frames;
}

}  // namespace trueup
