#include "exchange/step/placement.hpp"

#include "brep/edge_curves.hpp"
#include "brep/outline.hpp"
#include "geometry/primitive_ops.hpp"

namespace trueup {
namespace {

/// The axis of a closed circle on the face; or else the one whose poles are best clear of the face and its edges.
Vec3 sphere_axis(const Solid& solid, const Face& face, const Sphere& sphere) {
  constexpr int kSpreadDirections = 40;
  constexpr double kGoldenAngle = 2.399963229728653;
  std::vector<std::pair<Vec3, double>> candidates;  // with a head start
  std::vector<Vec3> border;
  for (const EdgeId id : solid.edges_of(solid.faces.id_of(face))) {
    const Edge& edge = solid.edges[id];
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
  const brep::Outline outline(solid, solid.faces.id_of(face));
  const auto covers = [&](const Vec3& direction) {
    return outline.contains(outline.chart().locate(sphere.origin + sphere.radius * direction).uv) ? 1 : 0;
  };
  std::pair<double, Vec3> best{-INFINITY, {0, 0, 1}};
  for (const auto& [axis, head_start] : candidates) {
    double clearance = 1;
    for (const Vec3& direction : border) clearance = std::min(clearance, norm(cross(direction, axis)));
    const int poles = covers(axis) + covers(-axis);
    const double merit = clearance +
                         (clearance > 0.1 || head_start > 1 ? head_start - (poles == 2 ? 20 : poles) : -30) -
                         (clearance < 1e-3 ? 50 : 0);
    if (merit > best.first) best = {merit, axis};
  }
  return best.second;
}

/// Its seam is where its profile lies.
bool is_closed_revolution(const Face& face) {
  return face.sweep() != nullptr && face.sweep()->motion.revolves && face.spline->surface.closed;
}

Frame natural_frame(const Solid& solid, const Face& face) {
  if (!face.primitive) return is_closed_revolution(face) ? face.sweep()->motion.frame : Frame{};
  if (const auto axis = axis_of(*face.primitive)) return Frame::about(axis->origin, axis->direction);
  if (const auto* sphere = std::get_if<Sphere>(&*face.primitive))
    return Frame::about(sphere->origin, sphere_axis(solid, face, *sphere));
  return Frame::about(std::get<Plane>(*face.primitive).origin, std::get<Plane>(*face.primitive).axis);
}

/// Faces about one axis that closed conics join, and that therefore share a seam.
struct Stack {
  std::vector<FaceId> faces;
  std::vector<EdgeId> rings;  ///< Closed conics about the axis that may start anywhere.
  std::vector<EdgeId> others;
};

bool is_ring_about(const Solid& solid, const Edge& edge, const Frame& frame) {
  const auto* conic = std::get_if<Ellipse>(&edge.curve.shape);
  return conic != nullptr && solid.corners[edge.from].arbitrary && std::abs(dot(conic->frame.z, frame.z)) > 0.05 &&
         Axis{frame.origin, frame.z}.distance(conic->frame.origin) < conic->minor_radius / 2;
}

Stack gather_stack(const Solid& solid, const std::vector<Frame>& frames, FaceId first, std::vector<bool>& done) {
  Stack stack{.faces = {first}};
  done[first.index] = true;
  for (size_t i = 0; i < stack.faces.size(); ++i)
    for (const EdgeId id : solid.edges_of(stack.faces[i])) {
      const bool is_ring = is_ring_about(solid, solid.edges[id], frames[first.index]);
      (is_ring ? stack.rings : stack.others).push_back(id);
      const FaceId next = solid.edges[id].other_than(stack.faces[i]);
      if (!is_ring || !next || done[next.index] || norm(cross(frames[next.index].z, frames[first.index].z)) > kDegree)
        continue;
      done[next.index] = true;
      stack.faces.push_back(next);
    }
  return stack;
}

/// The angle about the axis at which a seam cuts the fewest edges.
double seam_angle(const Solid& solid, const Stack& stack, const Frame& frame, bool turned) {
  constexpr double kSameAngle = 1e-4;
  constexpr size_t kMostCorners = 64;
  const auto angle_of = [&](const Vec3& point) { return std::atan2(frame.local(point).y, frame.local(point).x); };
  std::vector<std::pair<double, double>> ranges;
  std::vector<double> corners;
  for (const EdgeId id : stack.others) {
    const std::vector<Vec3> points = sample_edge(solid.edges[id]);
    double angle = angle_of(points[solid.edges[id].curve.is_line() ? points.size() / 2 : 0]);
    auto& [low, high] = ranges.emplace_back(angle, angle);
    for (size_t i = 0; i < points.size() && !solid.edges[id].curve.is_line(); ++i) {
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
    candidates.push_back(angle_of(solid.corners[solid.edges[stack.others[i]].from].position));
  const auto cost = [&](double angle) {
    double cuts = 0;
    for (const auto& [low, high] : ranges) {
      const double past = wrapped(angle, low - kSameAngle) - low;
      if (past > high - low + kSameAngle) continue;
      const bool at_end = past < kSameAngle || past > high - low - kSameAngle;
      cuts += !at_end ? 1 : (turned ? 4 : 0.15);
    }
    return cuts;
  };
  if (turned) std::ranges::reverse(candidates);
  return *std::ranges::min_element(candidates, {}, cost);
}

void restart(Solid& solid, Edge& edge, const Frame& frame) {
  const Ellipse& conic = std::get<Ellipse>(edge.curve.shape);
  // Solves a cos t + b sin t = c for the point in the plane of the frame's x and z.
  const double a = conic.major_radius * dot(conic.frame.x, frame.y);
  const double b = conic.minor_radius * dot(conic.frame.y, frame.y);
  const double spread = std::acos(std::clamp(-frame.local(conic.frame.origin).y / std::hypot(a, b), -1.0, 1.0));
  double start = std::atan2(b, a) + spread;
  if (frame.local(conic.at(start)).x < 0) start -= 2 * spread;
  solid.corners[edge.from].position = conic.at(start);
  edge.curve = Curve::arc(conic, start, kTurn);
}

}  // namespace

std::vector<Frame> place_faces(Solid& solid, std::span<const FaceId> turned) {
  std::vector<Frame> frames(solid.faces.size());
  std::vector<bool> done(frames.size());
  for (const FaceId id : solid.faces.ids()) {
    frames[id.index] = natural_frame(solid, solid.faces[id]);
    done[id.index] = !solid.faces[id].primitive || solid.faces[id].is_flat();
  }
  std::vector<FaceId> order = solid.faces.ids();
  std::ranges::stable_partition(order, [&](FaceId id) { return is_closed_revolution(solid.faces[id]); });
  for (const FaceId first : order) {
    const bool is_fixed = is_closed_revolution(solid.faces[first]);
    if (done[first.index] && !is_fixed) continue;
    const Stack stack = gather_stack(solid, frames, first, done);
    const bool is_turned = std::ranges::find_first_of(stack.faces, turned) != stack.faces.end();
    const Vec3 seam =
        frames[first.index].radial(is_fixed ? 0 : seam_angle(solid, stack, frames[first.index], is_turned));
    for (const FaceId face : stack.faces)
      frames[face.index] = Frame::about(frames[face.index].origin, frames[face.index].z, seam);
    for (const EdgeId ring : stack.rings) restart(solid, solid.edges[ring], frames[first.index]);
  }
  return frames;
}

}  // namespace trueup
