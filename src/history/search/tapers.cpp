#include "history/search/tapers.hpp"

#include "history/search/motions.hpp"

namespace trueup::history {
namespace {

constexpr double kLeastDraft = 0.2 * kDegree;
constexpr double kMostDraft = 25 * kDegree;

std::optional<Stroke> stroke_of(const Solid& solid, const Coedge& coedge, const Motion& motion) {
  const Curve& curve = solid.edges[coedge.edge].curve;
  Stroke stroke{{},
                motion.section(solid.corners[solid.start_of(coedge)].position),
                motion.section(solid.corners[solid.end_of(coedge)].position)};
  const Face& wall = solid.faces[solid.face_of(coedge.twin())];
  if (wall.is_flat()) {
    Vec2 normal = unit(motion.flattened(std::get<Plane>(*wall.primitive).axis, 0));
    if (std::abs(normal.x * normal.y) < 1e-6) normal = {std::round(normal.x), std::round(normal.y)};
    stroke.carrier = Carrier::line(std::copysign(1.0, cross(normal, stroke.to - stroke.from)) * normal, stroke.from);
    return stroke;
  }
  const auto* circle = std::get_if<Ellipse>(&curve.shape);
  if (circle == nullptr || !circle->is_circle() || !wall.primitive || !std::holds_alternative<Cone>(*wall.primitive))
    return std::nullopt;
  stroke.carrier = Carrier::circle(motion.section(circle->frame.origin), circle->major_radius);
  stroke.sweep =
      std::copysign(curve.last - curve.first, (coedge.forward ? 1 : -1) * dot(circle->frame.z, motion.frame.z));
  return stroke;
}

bool keeps_its_shape(const Tool& tool, double tolerance) {
  const Contour& contour = tool.profile[0];
  for (size_t i = 0; i < contour.size(); ++i) {
    const Stroke& next = contour[(i + 1) % contour.size()];
    if ((contour[i].is_arc() || next.is_arc()) && !is_smooth(contour[i], next, tolerance)) return false;
    for (const double level : {tool.low, tool.high})
      if (const Stroke moved = tool.profile_at(level)[0][i];
          dot(moved.to - moved.from, contour[i].to - contour[i].from) <= 0 || moved.length() < tolerance)
        return false;
  }
  return true;
}

std::optional<Tool> taper_from(const Target& target, FaceId cap, const Loop& loop) {
  const Solid& solid = target.solid();
  const Plane& plane = std::get<Plane>(*solid.faces[cap].primitive);
  Vec3 up = plane.axis;
  for (const Vec3& axis : {target.frame().x, -target.frame().y, target.frame().z})
    if (is_cap(target, cap, {Frame::about({}, axis)})) up = axis;
  Tool tool{{frame_along(target.frame(), up)}, {{}}};
  Frame& frame = tool.motion.frame;
  frame.origin += frame.local(projected(plane, target[cap].border[0])).z * up;
  Contour& contour = tool.profile[0];
  std::vector<Vec3> normals;
  for (const Coedge& coedge : loop) {
    const FaceId wall = solid.face_of(coedge.twin());
    const auto stroke = wall ? stroke_of(solid, coedge, tool.motion) : std::nullopt;
    if (!stroke) return std::nullopt;
    contour.push_back(*stroke);
    const Face& face = solid.faces[wall];
    normals.push_back((face.reversed ? -1 : 1) *
                      offset_from(*face.primitive, tool.motion.at(stroke->at(0.5), 0)).normal);
    for (const Vec3& point : target[wall].border)
      std::tie(tool.low, tool.high) = std::minmax({tool.low, tool.high, tool.motion.travel(point)});
  }
  const double lean = std::asin(dot(normals[0], up));
  const auto leans_alike = [&](const Vec3& normal) {
    return std::abs(std::asin(dot(normal, up)) - lean) * (tool.high - tool.low) < 2 * target.tolerance();
  };
  if (loop.size() < 3 || std::abs(lean) < kLeastDraft || std::abs(lean) > kMostDraft ||
      !std::ranges::all_of(normals, leans_alike))
    return std::nullopt;
  const double sense = std::copysign(1.0, area_of(contour));
  tool.cuts = sense * dot(tool.motion.flattened(normals[0], 0), contour[0].outward_at(contour[0].at(0.5))) < 0;
  const double round = std::round(lean / (kDegree / 4)) * kDegree / 4;
  tool.flare = (tool.cuts ? 1 : -1) * std::tan(leans_alike(std::sin(round) * up) ? round : lean);
  if (sense < 0) {
    std::ranges::reverse(contour);
    for (Stroke& stroke : contour) {
      const Carrier line{-1 * stroke.carrier.normal, -stroke.carrier.offset};
      stroke = {stroke.is_arc() ? stroke.carrier : line, stroke.to, stroke.from, -stroke.sweep};
    }
  }
  tool.enclose();
  return keeps_its_shape(tool, target.tolerance()) ? std::optional(tool) : std::nullopt;
}

}  // namespace

std::vector<Tool> find_tapers(const Target& target) {
  std::vector<Tool> tools;
  for (const FaceId face : target.faces())
    if (target.solid().faces[face].is_flat())
      for (const Loop& loop : target.solid().faces[face].loops)
        if (auto tool = taper_from(target, face, loop)) tools.push_back(std::move(*tool));
  return tools;
}

}  // namespace trueup::history
