#include "geometry/sweep.hpp"

namespace trueup {

Vec2 Motion::section(const Vec3& point) const {
  const Vec3 p = frame.local(point);
  return revolves ? Vec2{std::sqrt(p.x * p.x + p.y * p.y), p.z} : Vec2{p.x, p.y};
}

double Motion::travel(const Vec3& point) const {
  const Vec3 p = frame.local(point);
  return revolves ? wrapped(std::atan2(p.y, p.x)) : p.z;
}

Vec3 Motion::at(const Vec2& section, double travel) const {
  return frame.global(revolves ? Vec3{section.x * std::cos(travel), section.x * std::sin(travel), section.y}
                               : Vec3{section.x, section.y, travel});
}

double Sweep::nearest(const Vec2& section) const {
  constexpr int kSteps = 6;
  // The control polygon is near enough to tell the span.
  std::pair<double, double> best{INFINITY, 0};
  const auto greville = [&](size_t i) {
    return (profile.knots[i + 1] + profile.knots[i + 2] + profile.knots[i + 3]) / 3;
  };
  for (size_t i = 1; i < profile.controls.size(); ++i) {
    const Vec2 side = profile.controls[i] - profile.controls[i - 1];
    const Vec2 offset = section - profile.controls[i - 1];
    const double share = std::clamp(dot(offset, side) / dot(side, side), 0.0, 1.0);
    if (const Vec2 miss = offset - share * side; dot(miss, miss) < best.first)
      best = {dot(miss, miss), mix(greville(i - 1), greville(i), share)};
  }
  double t = best.second;
  for (int step = 0; step < kSteps; ++step) {
    const Vec2 slope = profile.slope(t);
    t = std::clamp(t + dot(section - profile.at(t), slope) / dot(slope, slope), profile.knots.front(),
                   profile.knots.back());
  }
  return t;
}

Plane Sweep::tangent_plane(const Vec3& point) const {
  const double t = nearest(motion.section(point));
  const double travel = motion.travel(point);
  const Vec2 slope = profile.slope(t);
  return {motion.at(profile.at(t), travel), normalized(motion.lifted({slope.y, -slope.x}, travel))};
}

}  // namespace trueup
