#include "scan/carve/shape_fits.hpp"

#include <bitset>

#include "geometry/primitive_ops.hpp"
#include "geometry/small_matrix.hpp"

namespace trueup::cells {
namespace {

/// A face that is nearer to the frame was meant so. A small one may be as far off as the reach allows.
constexpr double kSkew = 2.5 * kDegree;
/// A scanner draws both ends of a wall out, so it may taper by so many reaches, and by this slope at most.
constexpr double kTaper = 3;
constexpr double kSteepestTaper = 0.45;
constexpr double kFlattestCone = 3;

}  // namespace

double ShapeFitter::area_of(std::span<const int> triangles) const {
  double area = 0;
  for (const int t : triangles) area += oriented_.areas[t];
  return area;
}

Vec3 ShapeFitter::centre_of(std::span<const int> triangles) const {
  Vec3 sum;
  for (const int t : triangles) sum += oriented_.areas[t] * oriented_.centres[t];
  return sum / area_of(triangles);
}

bool ShapeFitter::is_along_frame(const Vec3& direction) const {
  return std::ranges::any_of(directions_, [&](const Vec3& own) { return own == direction || own == -direction; });
}

Plane ShapeFitter::plane_along(const Vec3& direction, std::span<const int> triangles) const {
  return {centre_of(triangles), dot(direction, oriented_.normals[triangles[0]]) < 0 ? -direction : direction};
}

Plane ShapeFitter::plane(std::span<const int> triangles) const {
  const Vec3 centre = centre_of(triangles);
  Vec3 normal;
  for (const int t : triangles) normal += oriented_.areas[t] * oriented_.normals[t];
  normal = normalized(normal);
  const auto may_be = [&](const Vec3& other) {
    double squares = 0;
    for (const int t : triangles)
      squares += oriented_.areas[t] * square(dot(oriented_.centres[t] - centre, other - normal));
    return norm(other - normal) < kSkew || squares < square(scales_.reach / 2) * area_of(triangles);
  };
  const auto cosine = [&](const Vec3& direction) { return std::abs(dot(direction, normal)); };
  const auto [across, along] = std::ranges::minmax(directions_, {}, cosine);
  for (const Vec3& plainer : {dot(along, normal) < 0 ? -along : along, normalized(reject(normal, across))})
    if (may_be(plainer)) return {centre, plainer};
  return {centre, normal};
}

std::optional<Axis> ShapeFitter::axis_of_normals(const Vec3& direction, std::span<const int> triangles) const {
  const Frame frame = Frame::about(oriented_.centres[triangles[0]], direction);
  NormalEquations<2> equations;
  for (const int t : triangles) {
    const Vec3 across = cross(direction, oriented_.normals[t]);
    equations.add({dot(across, frame.x), dot(across, frame.y)}, dot(across, oriented_.centres[t] - frame.origin),
                  oriented_.areas[t]);
  }
  const auto x = equations.solve();
  if (!x) return std::nullopt;
  return settled({frame.global({(*x)[0], (*x)[1], 0}), direction}, triangles);
}

Axis ShapeFitter::settled(Axis axis, std::span<const int> triangles) const {
  constexpr int kSteps = 3;
  for (int step = 0; step < kSteps; ++step) {
    const Frame frame = Frame::about(axis.foot(oriented_.centres[triangles[0]]), axis.direction);
    NormalEquations<4> equations;
    for (const int t : triangles)
      if (const Vec3 p = frame.local(oriented_.centres[t]); p.x != 0 || p.y != 0) {
        const double radius = std::sqrt(p.x * p.x + p.y * p.y);
        equations.add({p.x / radius, p.y / radius, 1, p.z}, radius, oriented_.areas[t]);
      }
    const auto x = equations.solve(1e-9);
    if (!x) break;
    axis.origin = frame.global({(*x)[0], (*x)[1], 0});
  }
  return axis;
}

std::optional<Primitive> ShapeFitter::turned_about(const Axis& axis, std::span<const int> triangles) const {
  const Vec3 foot = axis.foot(centre_of(triangles));
  const double area = area_of(triangles);
  double radius = 0;
  double squared_height = 0;
  Vec2 normal;
  for (const int t : triangles) {
    const double share = oriented_.areas[t] / area;
    const Vec3 out = reject(oriented_.centres[t] - foot, axis.direction);
    radius += share * norm(out);
    squared_height += share * square(dot(oriented_.centres[t] - foot, axis.direction));
    normal += share * Vec2{dot(oriented_.normals[t], normalized(out)), dot(oriented_.normals[t], axis.direction)};
  }
  const double slope = -normal.y / normal.x;
  if (!(radius > 2 * scales_.reach && radius < scales_.size / 2 && std::abs(slope) < kFlattestCone))
    return std::nullopt;
  if (std::abs(slope) < kSteepestTaper && std::abs(slope) * std::sqrt(12 * squared_height) < kTaper * scales_.reach)
    return Cylinder{foot, axis.direction, radius};
  return Cone{foot, slope < 0 ? -axis.direction : axis.direction, radius, std::atan(std::abs(slope))};
}

double ShapeFitter::span_about(const Axis& axis, std::span<const int> triangles) const {
  constexpr int kSectors = 24;
  const Frame frame = Frame::about(axis.origin, axis.direction);
  std::bitset<kSectors> filled;
  for (const int t : triangles) {
    const Vec3 p = frame.local(oriented_.centres[t]);
    filled.set(static_cast<size_t>(wrapped(std::atan2(p.y, p.x)) / kTurn * kSectors) % kSectors);
  }
  return kTurn * static_cast<double>(filled.count()) / kSectors;
}

double ShapeFitter::fill_about(const Axis& axis, std::span<const int> triangles) const {
  const double area = area_of(triangles);
  Vec2 mean;
  double squares = 0;
  for (const int t : triangles) {
    const Vec2 place{axis.distance(oriented_.centres[t]), dot(oriented_.centres[t] - axis.origin, axis.direction)};
    mean += oriented_.areas[t] / area * place;
    squares += oriented_.areas[t] / area * dot(place, place);
  }
  return area / (mean.x * span_about(axis, triangles) * std::sqrt(12 * (squares - dot(mean, mean))));
}

double ShapeFitter::width_of(const Primitive& surface, std::span<const int> triangles) const {
  const double area = area_of(triangles);
  if (const auto axis = axis_of(surface)) {
    const double arc = radius_of(surface) * span_about(*axis, triangles);
    return std::min(arc, area / arc);
  }
  const Vec3 centre = centre_of(triangles);
  double squares = 0;
  for (const int t : triangles) squares += oriented_.areas[t] * square(norm(oriented_.centres[t] - centre));
  return area / std::sqrt(std::max(area, 12 * squares / area - area));
}

}  // namespace trueup::cells
