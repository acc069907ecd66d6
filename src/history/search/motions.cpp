#include "history/search/motions.hpp"

#include "history/search/splines.hpp"

namespace trueup::history {
namespace {

constexpr size_t kMostDirections = 48;

/// Whether turning a face from one direction to another would leave it within the tolerance.
bool is_along(const Target& target, FaceId face, const Vec3& a, const Vec3& b) {
  return norm(cross(a, b)) * target[face].box.diagonal() < 2 * target.tolerance();
}

bool fits(const Target& target, FaceId face, const Motion& motion, const Carrier& carrier) {
  const auto is_near = [&](const Vec3& point) {
    return std::abs(carrier.height(motion.section(projected(*target.solid().faces[face].primitive, point)))) <
           target.tolerance();
  };
  return std::ranges::all_of(target[face].border, is_near);
}

/// The nearest line at a round angle, if that fits too.
Carrier squared(const Target& target, FaceId face, const Motion& motion, const Vec2& normal) {
  const Vec2 middle = [&] {
    Rectangle box;
    for (const Vec3& point : target[face].border)
      box.add(motion.section(projected(*target.solid().faces[face].primitive, point)));
    return mix(box.low, box.high, 0.5);
  }();
  // A slanting plane may also be swept along another direction, and must then be the very same.
  for (const double step : motion.revolves ? std::vector{90.0, 15.0, 0.5} : std::vector{90.0}) {
    Vec2 round = heading(std::round(angle_of(normal) / kDegree / step) * step * kDegree);
    if (step == 90) round = {std::round(round.x), std::round(round.y)};
    if (const Carrier line = Carrier::line(round, middle);
        dot(round, normal) > std::cos(kDegree) && fits(target, face, motion, line))
      return line;
  }
  return Carrier::line(normal, middle);
}

std::optional<Carrier> revolved_carrier(const Target& target, FaceId face, const Motion& motion) {
  const Primitive& surface = *target.solid().faces[face].primitive;
  const Axis spindle{motion.frame.origin, motion.frame.z};
  if (is_plane(surface))
    return is_cap(target, face, motion) ? std::optional(squared(target, face, motion, {0, 1})) : std::nullopt;
  const Vec3 origin = std::visit([](const auto& shape) { return shape.origin; }, surface);
  const double level = motion.frame.local(origin).z;
  if (const auto* sphere = std::get_if<Sphere>(&surface)) {
    if (spindle.distance(origin) > target.tolerance()) return std::nullopt;
    return Carrier::circle({0, level}, sphere->radius);
  }
  const Axis own = *axis_of(surface);
  if (!is_along(target, face, own.direction, spindle.direction) ||
      spindle.distance(own.foot(mix(target[face].box.low, target[face].box.high, 0.5))) > target.tolerance())
    return std::nullopt;
  if (const auto* torus = std::get_if<Torus>(&surface))
    return Carrier::circle({torus->major_radius, level}, torus->radius);
  const auto* cone = std::get_if<Cone>(&surface);
  if (cone == nullptr) return Carrier{{1, 0}, radius_of(surface)};
  const Vec2 normal = heading(-std::copysign(1.0, dot(own.direction, spindle.direction)) * cone->half_angle);
  const Carrier exact = Carrier::line(normal, {cone->radius, level});
  const Carrier round = squared(target, face, motion, normal);
  // A cone with no edge at its apex has too few border points to tell its angle.
  return norm(round.normal - normal) * target[face].box.diagonal() < 2 * target.tolerance()
             ? Carrier::line(round.normal, exact.at(exact.parameter(motion.section(target[face].border[0]))))
             : exact;
}

bool is_wall(const Target& target, FaceId face, const Motion& motion) {
  return carrier_of(target, face, motion) || !splines_of(target, face, motion).empty();
}

std::vector<FaceId> swept_by(const Target& target, std::span<const FaceId> faces, const Motion& motion) {
  std::vector<FaceId> swept;
  std::ranges::copy_if(faces, std::back_inserter(swept), [&](FaceId face) { return is_wall(target, face, motion); });
  return swept;
}

Vec3 snapped(const Target& target, FaceId face, const Vec3& direction) {
  const Frame& body = target.frame();
  for (const Vec3& axis : {body.x, -body.y, body.z})
    if (is_along(target, face, direction, axis)) return axis;
  return dot(Frame{{}, body.x, body.y, body.z}.local(direction), kAskew) > 0 ? direction : -direction;
}

/// A sphere turns about the axis of its longest circular edge.
std::optional<Axis> spindle_of(const Target& target, FaceId face) {
  const Solid& solid = target.solid();
  if (const Sweep* sweep = solid.faces[face].sweep()) return Axis{sweep->motion.frame.origin, sweep->motion.frame.z};
  const Primitive& surface = *solid.faces[face].primitive;
  const auto* sphere = std::get_if<Sphere>(&surface);
  if (sphere == nullptr) return axis_of(surface);
  std::pair<double, Vec3> longest{0, target.frame().z};
  for (const EdgeId id : solid.edges_of(face)) {
    const Curve& curve = solid.edges[id].curve;
    if (const auto* circle = std::get_if<Ellipse>(&curve.shape); circle && curve.last - curve.first > longest.first)
      longest = {curve.last - curve.first, circle->frame.z};
  }
  return Axis{sphere->origin, longest.second};
}

/// Whether some pieces of cylinders go more than half way round their axis.
bool go_round(const Target& target, std::span<const FaceId> faces) {
  double sweep = 0;
  for (const FaceId face : faces) {
    const auto& surface = target.solid().faces[face].primitive;
    if (!surface || !std::holds_alternative<Cylinder>(*surface)) return true;
    sweep += target[face].outline.bounds()[1].x - target[face].outline.bounds()[0].x;
  }
  return sweep > 1.1 * kPi;
}

/// The directions of a plane's straight edges, the longest first.
std::vector<Vec3> edge_directions(const Solid& solid, FaceId face) {
  std::vector<std::pair<double, Vec3>> edges;
  for (const EdgeId id : solid.edges_of(face))
    if (const Edge& edge = solid.edges[id]; edge.right && solid.faces[edge.other_than(face)].is_flat()) {
      const auto normal = [&](FaceId side) { return std::get<Plane>(*solid.faces[side].primitive).axis; };
      edges.emplace_back(edge.curve.last - edge.curve.first, normalized(cross(normal(edge.left), normal(edge.right))));
    }
  std::ranges::stable_sort(edges, std::greater{}, &std::pair<double, Vec3>::first);
  std::vector<Vec3> directions;
  directions.reserve(edges.size());
  for (const auto& edge : edges) directions.push_back(edge.second);
  return directions;
}

}  // namespace

bool is_cap(const Target& target, FaceId face, const Motion& motion) {
  const Face& own = target.solid().faces[face];
  return own.is_flat() && target[face].allowance == 0 &&
         is_along(target, face, std::get<Plane>(*own.primitive).axis, motion.frame.z);
}

std::optional<Carrier> carrier_of(const Target& target, FaceId face, const Motion& motion) {
  const auto& surface = target.solid().faces[face].primitive;
  if (!surface || target[face].allowance > 0) return std::nullopt;
  if (motion.revolves) return revolved_carrier(target, face, motion);
  if (const auto* cylinder = std::get_if<Cylinder>(&*surface)) {
    if (!is_along(target, face, cylinder->axis, motion.frame.z)) return std::nullopt;
    const Vec3 middle = axis_of(*surface)->foot(mix(target[face].box.low, target[face].box.high, 0.5));
    return Carrier::circle(motion.section(middle), cylinder->radius);
  }
  const auto* plane = std::get_if<Plane>(&*surface);
  if (plane == nullptr || std::abs(dot(plane->axis, motion.frame.z)) > kDegree) return std::nullopt;
  const Carrier line = squared(target, face, motion, unit(motion.flattened(plane->axis, 0)));
  return fits(target, face, motion, line) ? std::optional(line) : std::nullopt;
}

Frame frame_along(const Frame& body, const Vec3& direction) {
  const auto lean = [&](const Vec3& axis) { return std::round(1e6 * std::abs(dot(axis, direction))); };
  return Frame::about(body.origin, direction, std::ranges::min({body.x, body.y, body.z}, {}, lean));
}

std::vector<SweepCandidate> revolutions_for(const Target& target, std::span<const FaceId> faces) {
  const Solid& solid = target.solid();
  std::vector<FaceId> round;
  std::ranges::copy_if(faces, std::back_inserter(round), [&](FaceId id) {
    const Face& face = solid.faces[id];
    return face.primitive ? !face.is_flat() && target[id].allowance == 0
                          : face.sweep() != nullptr && face.sweep()->motion.revolves;
  });
  std::ranges::stable_partition(
      round, [&](FaceId face) { return solid.faces[face].primitive && axis_of(*solid.faces[face].primitive); });
  std::vector<bool> done(solid.faces.size());
  std::vector<SweepCandidate> all;
  for (const FaceId face : round) {
    if (done[face.index]) continue;
    const Axis axis = *spindle_of(target, face);
    Frame frame = frame_along(target.frame(), snapped(target, face, axis.direction));
    frame.origin += reject(axis.foot(mix(target[face].box.low, target[face].box.high, 0.5)) - frame.origin, frame.z);
    SweepCandidate candidate{{frame, true}};
    candidate.faces = swept_by(target, round, candidate.motion);
    for (const FaceId swept : candidate.faces) done[swept.index] = true;
    if (go_round(target, candidate.faces)) all.push_back(std::move(candidate));
  }
  return all;
}

std::vector<SweepCandidate> extrusions_for(const Target& target, std::span<const FaceId> faces) {
  const Solid& solid = target.solid();
  const Frame& body = target.frame();
  std::vector<SweepCandidate> all;
  std::vector<bool> is_square(solid.faces.size());
  for (const Vec3& axis : {body.z, -body.y, body.x}) {
    all.push_back({{frame_along(body, axis)}, {faces.begin(), faces.end()}});
    for (const FaceId face : faces)
      if (solid.faces[face].is_flat() ? is_cap(target, face, all.back().motion)
                                      : is_wall(target, face, all.back().motion))
        is_square[face.index] = true;
  }
  std::vector<FaceId> oblique;
  std::ranges::copy_if(faces, std::back_inserter(oblique), [&](FaceId face) {
    return (solid.faces[face].primitive ? target[face].allowance == 0 : solid.faces[face].sweep() != nullptr) &&
           !is_square[face.index];
  });
  const auto add = [&](FaceId face, const Vec3& direction) {
    const auto has_it = [&](const SweepCandidate& other) {
      return is_along(target, face, other.motion.frame.z, direction);
    };
    if (all.size() >= kMostDirections || std::ranges::any_of(all, has_it)) return;
    SweepCandidate candidate{{frame_along(body, snapped(target, face, direction))}};
    for (const FaceId other : oblique)
      if (is_wall(target, other, candidate.motion)) candidate.faces.push_back(other);
    if (!candidate.faces.empty()) all.push_back(std::move(candidate));
  };
  for (const FaceId face : oblique)
    if (const Face& own = solid.faces[face];
        own.primitive ? std::holds_alternative<Cylinder>(*own.primitive) : !own.sweep()->motion.revolves)
      add(face, spindle_of(target, face)->direction);
  for (const FaceId face : oblique) {
    if (!solid.faces[face].is_flat()) continue;
    const Vec3 normal = std::get<Plane>(*solid.faces[face].primitive).axis;
    const Motion along_normal{frame_along(body, normal)};
    if (std::vector<FaceId> walls = swept_by(target, solid.neighbours_of(face), along_normal);
        std::ranges::count_if(walls, [&](FaceId wall) { return !is_square[wall.index]; }) > 1)
      add(face, normal);
  }
  for (const FaceId face : oblique) {
    if (!solid.faces[face].is_flat()) continue;
    const auto is_swept = [&](const SweepCandidate& other) {
      return carrier_of(target, face, other.motion).has_value();
    };
    if (std::ranges::any_of(std::span(all).first(3), is_swept)) continue;
    for (const Vec3& direction : edge_directions(solid, face))
      if (std::ranges::count_if(all, is_swept) < 2) add(face, direction);
  }
  return all;
}

}  // namespace trueup::history
