#include "exchange/step/meridian.hpp"

#include "brep/outline.hpp"
#include "geometry/primitive_ops.hpp"

namespace trueup {

std::optional<Vec3> bare_apex(const Solid& solid, FaceId face) {
  const auto& surface = solid.faces[face].primitive;
  const auto* cone = surface ? std::get_if<Cone>(&*surface) : nullptr;
  if (cone == nullptr || !brep::Outline(solid, face).held_poles()[0]) return std::nullopt;
  const auto is_at_apex = [&](CornerId id) {
    return norm(solid.corners[id].position - apex_of(*cone)) < solid.precision.loose;
  };
  const auto ends_there = [&](EdgeId id) { return is_at_apex(solid.edges[id].from) || is_at_apex(solid.edges[id].to); };
  return std::ranges::any_of(solid.edges_of(face), ends_there) ? std::nullopt : std::optional(apex_of(*cone));
}

Meridian::Meridian(const Solid& solid, FaceId face, const Frame& frame, std::optional<TubeArc> tube_arc)
    : solid_(solid), face_(solid.faces[face]), frame_(frame), tube_arc_(tube_arc) {
  if (!face_.primitive) chart_.emplace(solid, face);
}

Meridian::Place Meridian::locate(const Vec3& point) const {
  if (!chart_) {
    const Vec3 p = frame_.local(point);
    return {std::atan2(p.y, p.x), std::hypot(p.x, p.y), p.z};
  }
  const SplineSurface& surface = face_.spline->surface;
  const Vec2 uv = chart_->locate(point).uv;
  const Vec2 own = chart_->own(uv);
  const double per_angle = surface.period() / kTurn;
  return {wrapped((own.x - surface.first(0)) / per_angle, -kPi), norm(chart_->jet(uv).du) * per_angle, own.y};
}

Ellipse Meridian::circle() const {
  const auto* torus = std::get_if<Torus>(&*face_.primitive);
  const Vec3 centre = frame_.origin + (torus != nullptr ? torus->major_radius : 0) * frame_.x;
  const double radius = radius_of(*face_.primitive);
  return {Frame::about(centre, -frame_.y, frame_.x), radius, radius};
}

Curve Meridian::between(const Vec3& from, const Vec3& to) const {
  if (chart_ ? chart_->is_ruled() : is_ruled(*face_.primitive)) return Curve::segment(from, to);
  if (!chart_) {
    const Ellipse tube = circle();
    return Curve::arc(tube, tube.angle_of(from), wrapped(tube.angle_of(to) - tube.angle_of(from)));
  }
  const SplineSurface& surface = face_.spline->surface;
  const double first = locate(from).height;
  const double last = locate(to).height;
  constexpr int kFewestSpans = 4;
  std::vector<double> heights;
  for (int i = 0; i <= kFewestSpans; ++i) heights.push_back(mix(first, last, static_cast<double>(i) / kFewestSpans));
  const auto point_at = [&](double v) { return surface.at({surface.first(0), v}); };
  const auto misses = [&](const Vec3& got, const Vec3& wanted) {
    return norm(got - wanted) > solid_.precision.loose / 4;
  };
  return {approximate<Vec3>(heights, point_at, misses), first, last};
}

std::optional<Vec3> Meridian::pole(bool upper) const {
  if (!tube_arc_) return upper ? std::nullopt : bare_apex(solid_, solid_.faces.id_of(face_));
  if (!tube_arc_->holds_pole[upper ? 1 : 0]) return std::nullopt;
  return circle().at(upper ? tube_arc_->last : tube_arc_->first);
}

}  // namespace trueup
