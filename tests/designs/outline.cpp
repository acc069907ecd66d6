#include "designs/outline.hpp"

#include "geometry/vector_tools.hpp"

namespace trueup::designs {
namespace {

constexpr double kNoLength = 1e-9;

Vec2 unit(const Vec2& v) { return v / norm(v); }

/// What stands in a corner's place.
struct BrokenCorner {
  Stroke stroke;
  Vec2 end;
};

BrokenCorner break_corner(const Vec2& before, const SketchCorner& corner, const Vec2& after) {
  const auto [size, chamfer] = corner.broken;
  const Vec2 in = unit(corner.at - before);
  const Vec2 out = unit(after - corner.at);
  if (size == 0 || chamfer) return {{corner.at - size * in}, corner.at + size * out};
  const double turn = std::atan2(cross(in, out), dot(in, out));
  const double setback = size * std::tan(std::abs(turn) / 2);
  const Vec2 from = corner.at - setback * in;
  return {{from, from + std::copysign(size, turn) * Vec2{-in.y, in.x}, turn}, corner.at + setback * out};
}

}  // namespace

Vec2 Stroke::along(double share) const {
  const Vec2 out = from - centre;
  return centre + std::cos(share * sweep) * out + std::sin(share * sweep) * Vec2{-out.y, out.x};
}

Outline polygon(const std::vector<SketchCorner>& corners) {
  const int count = count_of(corners);
  const auto at = [&](int i) { return corners[(i + count) % count].at; };
  const auto broken = [&](int i) { return break_corner(at(i - 1), corners[i % count], at(i + 1)); };
  Outline outline;
  for (int i = 0; i < count; ++i) {
    const auto [stroke, end] = broken(i);
    const double side = dot(broken(i + 1).stroke.from - end, unit(at(i + 1) - at(i)));
    if (!(side > -kNoLength)) throw Unbuildable("a side is too short for its corners");
    if (norm(end - stroke.from) > kNoLength) outline.push_back(stroke);
    if (side > kNoLength) outline.push_back({end});
  }
  return outline;
}

Outline circle(double radius) { return {{{radius, 0}, {0, 0}, kTurn}}; }

Outline rectangle(double length, double width, Break corners) {
  const double x = length / 2;
  const double y = width / 2;
  return polygon({{{-x, -y}, corners}, {{x, -y}, corners}, {{x, y}, corners}, {{-x, y}, corners}});
}

Outline slot(double length, double width) { return lever(length - width, width / 2, width / 2); }

Outline hexagon(double across_flats) {
  const Stroke around = circle(across_flats / std::numbers::sqrt3).front();
  Outline outline;
  for (int corner = 0; corner < 6; ++corner) outline.push_back({around.along(corner / 6.0)});
  return outline;
}

Outline flatted_circle(double radius, double flat) {
  const double half_angle = std::acos(flat / radius);
  const double y = radius * std::sin(half_angle);
  return {{{flat, -y}}, {{flat, y}, {0, 0}, kTurn - 2 * half_angle}};
}

Outline lever(double distance, double left_radius, double right_radius) {
  const double touch = std::acos((left_radius - right_radius) / distance);
  const Vec2 up{std::cos(touch), std::sin(touch)};
  const Vec2 down{up.x, -up.y};
  const Vec2 right{distance / 2, 0};
  const Vec2 left{-distance / 2, 0};
  return {{left + left_radius * down},
          {right + right_radius * down, right, 2 * touch},
          {right + right_radius * up},
          {left + left_radius * up, left, kTurn - 2 * touch}};
}

double depth_within(const Outline& outline, const Vec2& point) {
  const std::vector<Vec2> points = points_along(outline, [](const Stroke&) { return 32; });
  double nearest = INFINITY;
  bool inside = false;
  Vec2 a = points.back();
  for (const Vec2& b : points) {
    const double share = std::clamp(dot(point - a, b - a) / dot(b - a, b - a), 0.0, 1.0);
    nearest = std::min(nearest, norm(point - mix(a, b, share)));
    if ((a.y > point.y) != (b.y > point.y) && (cross(b - a, point - a) > 0) == (b.y > a.y)) inside = !inside;
    a = b;
  }
  return inside ? nearest : -nearest;
}

}  // namespace trueup::designs
