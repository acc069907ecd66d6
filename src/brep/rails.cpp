#include "brep/rails.hpp"

#include "geometry/spline_piece.hpp"

namespace trueup::brep {
namespace {

SplineCurve<Vec3> side_of(const SplineSurface& surface, bool is_last) {
  SplineCurve<Vec3> side{surface.knots[0]};
  for (int i = 0; i < surface.size(0); ++i)
    side.controls.push_back(surface.controls[i * surface.size(1) + (is_last ? surface.size(1) - 1 : 0)]);
  return side;
}

bool lies_on(const Solid& solid, FaceId face, const Rail& rail) {
  // A plane that cuts across a rail holds the short piece at the cut, but not all of it.
  const bool is_whole = solid.faces[face].primitive.has_value();
  const double from = is_whole ? rail.curve.knots.front() : rail.from;
  const double to = is_whole ? rail.curve.knots.back() : rail.to;
  const Chart chart(solid, face);
  return std::ranges::all_of(std::array{0.0, 0.3, 0.55, 1.0}, [&](double share) {
    return std::abs(chart.height(rail.curve.at(mix(from, to, share)))) <= solid.precision.loose;
  });
}

}  // namespace

Plane tangent_plane(const Chart& chart, const Vec3& point) {
  const Chart::Jet jet = chart.jet(chart.locate(point).uv);
  return {jet.point, normalized(cross(jet.du, jet.dv))};
}

double Rail::nearest(const Vec3& point, bool at_start) const {
  constexpr int kSteps = 8;
  double t = at_start ? from : to;
  for (int step = 0; step < kSteps; ++step) {
    const Vec3 slope = curve.slope(t);
    t = std::clamp(t + dot(point - curve.at(t), slope) / dot(slope, slope), curve.knots.front(), curve.knots.back());
  }
  return t;
}

std::array<Plane, 2> Rail::planes_near(const Vec3& point, bool at_start) const {
  const double t = nearest(point, at_start);
  const Frame frame = Frame::about(curve.at(t), normalized(curve.slope(t)));
  return {{{frame.origin, frame.x}, {frame.origin, frame.y}}};
}

std::optional<Curve> Rail::between(const Vec3& start, const Vec3& end) const {
  const double first = nearest(start, true);
  const double last = nearest(end, false);
  if (first == last) return std::nullopt;
  const SplineCurve<Vec3> piece = piece_between(curve, first, last);
  return Curve{piece, piece.knots.front(), piece.knots.back()};
}

std::optional<Rail> rail_along(const Solid& solid, const Edge& edge, std::span<const Vec3> guide) {
  if (!edge.right) return std::nullopt;
  const FaceId wall = solid.faces[edge.left].is_wall() ? edge.left : edge.right;
  const Face& other = solid.faces[edge.other_than(wall)];
  if (!solid.faces[wall].is_wall() || !(other.primitive || other.is_wall())) return std::nullopt;
  const Chart chart(solid, wall);
  const auto place_of = [&](const Vec3& point) { return chart.own(chart.locate(point).uv); };
  const SplineSurface& surface = solid.faces[wall].spline->surface;
  const bool is_last = 2 * place_of(guide[guide.size() / 2]).y > surface.first(1) + surface.last(1);
  Rail rail{side_of(surface, is_last), place_of(guide.front()).x, place_of(guide.back()).x};
  // Two walls may also meet end to end, across their rails.
  if (2 * std::abs(rail.to - rail.from) < norm(guide.back() - guide.front())) return std::nullopt;
  return lies_on(solid, edge.other_than(wall), rail) ? std::optional(std::move(rail)) : std::nullopt;
}

}  // namespace trueup::brep
