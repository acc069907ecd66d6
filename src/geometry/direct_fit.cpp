#include "geometry/direct_fit.hpp"

#include <vector>

namespace trueup {
namespace {

/// Keeps a system solvable when the points do not fix every unknown; a share of the diagonal.
constexpr double kRidge = 1e-12;

/// Each point's distance from the axis and height along it.
std::vector<Vec2> profile_about(std::span<const Vec3> points, const Axis& axis) {
  std::vector<Vec2> profile;
  profile.reserve(points.size());
  for (const Vec3& p : points) profile.push_back({axis.distance(p), dot(p - axis.origin, axis.direction)});
  return profile;
}

}  // namespace

Eigenpairs principal_axes(std::span<const Vec3> points) {
  const Vec3 centre = mean_of(points);
  Matrix3 spread;
  for (const Vec3& p : points) spread.add_outer(p - centre, p - centre);
  return eigenpairs(spread);
}

Plane fit_plane(std::span<const Vec3> points) { return {mean_of(points), principal_axes(points).vectors[0]}; }

std::optional<Circle2> fit_circle(std::span<const Vec2> points) {
  const Vec2 mean = mean_of(points);
  NormalEquations<3> equations;
  for (const Vec2& point : points) {
    const Vec2 p = point - mean;
    equations.add({2 * p.x, 2 * p.y, 1}, dot(p, p));
  }
  const auto x = equations.solve();
  if (!x) return std::nullopt;
  const Vec2 centre{(*x)[0], (*x)[1]};
  return Circle2{mean + centre, std::sqrt((*x)[2] + dot(centre, centre))};
}

std::optional<Sphere> fit_sphere(std::span<const Vec3> points) {
  const Vec3 mean = mean_of(points);
  NormalEquations<4> equations;
  for (const Vec3& point : points) {
    const Vec3 p = point - mean;
    equations.add({2 * p.x, 2 * p.y, 2 * p.z, 1}, dot(p, p));
  }
  const auto x = equations.solve();
  if (!x) return std::nullopt;
  const Vec3 centre{(*x)[0], (*x)[1], (*x)[2]};
  return Sphere{mean + centre, std::sqrt((*x)[3] + dot(centre, centre))};
}

std::optional<Cylinder> fit_cylinder(std::span<const Vec3> points, const Vec3& direction) {
  const Frame frame = Frame::about(mean_of(points), direction);
  std::vector<Vec2> section;
  section.reserve(points.size());
  for (const Vec3& point : points) {
    const Vec3 p = frame.local(point);
    section.push_back({p.x, p.y});
  }
  const auto circle = fit_circle(section);
  if (!circle) return std::nullopt;
  return Cylinder{frame.origin + circle->centre.x * frame.x + circle->centre.y * frame.y, direction, circle->radius};
}

std::optional<Axis> locate_axis(std::span<const Vec3> points, const Vec3& direction) {
  const Frame frame = Frame::about(mean_of(points), direction);
  NormalEquations<5> equations;
  for (const Vec3& point : points) {
    const Vec3 p = frame.local(point);
    equations.add({2 * p.x, 2 * p.y, 1, p.z, p.z * p.z}, p.x * p.x + p.y * p.y);
  }
  const auto x = equations.solve(kRidge);
  if (!x) return std::nullopt;
  return Axis{frame.origin + (*x)[0] * frame.x + (*x)[1] * frame.y, direction};
}

Cylinder fit_cylinder(std::span<const Vec3> points, const Axis& axis) {
  const Vec2 mean = mean_of<Vec2>(profile_about(points, axis));
  return {axis.origin + mean.y * axis.direction, axis.direction, mean.x};
}

Cone fit_cone(std::span<const Vec3> points, const Axis& axis) {
  const std::vector<Vec2> profile = profile_about(points, axis);
  const Vec2 mean = mean_of<Vec2>(profile);
  double mixed = 0;
  double excess = 0;
  for (const Vec2& point : profile) {
    const Vec2 p = point - mean;
    mixed += p.x * p.y;
    excess += p.y * p.y - p.x * p.x;
  }
  const double lean = std::atan2(2 * mixed, excess) / 2;
  return {axis.origin + mean.y * axis.direction, lean < 0 ? -axis.direction : axis.direction, mean.x, std::abs(lean)};
}

std::optional<Torus> fit_torus(std::span<const Vec3> points, const Axis& axis) {
  const auto tube = fit_circle(profile_about(points, axis));
  if (!tube) return std::nullopt;
  return Torus{axis.origin + tube->centre.y * axis.direction, axis.direction, tube->radius, tube->centre.x};
}

std::optional<Axis> circle_axis(const Vec3& a, const Vec3& b, const Vec3& c) {
  const Vec3 u = a - b;
  const Vec3 v = c - b;
  const Vec3 normal = cross(v, u);
  const double squared = dot(normal, normal);
  if (squared <= square(kRidge) * dot(u, u) * dot(v, v)) return std::nullopt;
  return Axis{b + cross(dot(v, v) * u - dot(u, u) * v, normal) / (2 * squared), normalized(normal)};
}

std::optional<Axis> axis_meeting(std::span<const Axis> normals, const Vec3& direction) {
  const Frame frame = Frame::about(normals[0].origin, direction);
  NormalEquations<2> equations;
  for (const auto& [point, normal] : normals) {
    const Vec3 across = cross(direction, normal);
    equations.add({dot(across, frame.x), dot(across, frame.y)}, dot(across, point - frame.origin));
  }
  const auto x = equations.solve();
  if (!x) return std::nullopt;
  return Axis{frame.origin + (*x)[0] * frame.x + (*x)[1] * frame.y, direction};
}

std::array<Axis, 2> axes_meeting(std::span<const Axis> normals) {
  Vec3 centre;
  for (const Axis& line : normals) centre += line.origin / count_of(normals);
  // An axis (d, m) meets a line (n, k) where d·k + m·n = 0. The best m is linear in d, so eliminate it.
  std::array<NormalEquations<3>, 3> moment_for;
  for (const Axis& line : normals) {
    const Vec3& n = line.direction;
    const Vec3 moment = cross(line.origin - centre, n);
    for (int i = 0; i < 3; ++i) moment_for[i].add({n.x, n.y, n.z}, -moment[i]);
  }
  Matrix3 to_moment;  // transposed
  for (int i = 0; i < 3; ++i)
    if (const auto x = moment_for[i].solve(0, kRidge)) to_moment.rows[i] = {(*x)[0], (*x)[1], (*x)[2]};
  Matrix3 misses;
  for (const Axis& line : normals) {
    const Vec3 row = cross(line.origin - centre, line.direction) + to_moment * line.direction;
    misses.add_outer(row, row);
  }
  const Eigenpairs pairs = eigenpairs(misses);
  const auto axis_along = [&](const Vec3& d) {
    const Vec3 moment = d.x * to_moment.rows[0] + d.y * to_moment.rows[1] + d.z * to_moment.rows[2];
    return Axis{centre + cross(d, moment), d};
  };
  return {axis_along(pairs.vectors[0]), axis_along(pairs.vectors[1])};
}

}  // namespace trueup
