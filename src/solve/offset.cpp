#include "solve/offset.hpp"

#include <numeric>

namespace trueup::solve {

SurfaceOffset::SurfaceOffset(const Element& surface)
    : surface_(surface), cosine_(std::cos(surface.half_angle)), sine_(std::sin(surface.half_angle)) {}

double SurfaceOffset::in_profile(double across, double along, Slope& slope, Vec2& normal) const {
  if (surface_.is(ElementType::plane)) {
    normal = {0, 1};
    return along;
  }
  if (surface_.is(ElementType::cylinder) || surface_.is(ElementType::cone)) {
    normal = {cosine_, -sine_};
    slope.radius = -cosine_;
    slope.half_angle = -(across - surface_.radius) * sine_ - along * cosine_;
    return (across - surface_.radius) * cosine_ - along * sine_;
  }
  const Vec2 out{across - surface_.major_radius, along};
  const double length = norm(out);
  normal = length > 0 ? out / length : Vec2{1, 0};
  slope.radius = -1;
  slope.major_radius = -normal.x;
  return length - surface_.radius;
}

double SurfaceOffset::at(const Vec3& point, Slope& slope) const {
  if (surface_.is(ElementType::quadric)) return from_quadric(point, slope);
  const Vec3 offset = point - surface_.origin;
  const double along = dot(offset, surface_.axis);
  const Vec3 out = offset - along * surface_.axis;
  const double across = norm(out);
  const Vec3 radial = across > 0 ? (1 / across) * out : any_perpendicular(surface_.axis);
  Vec2 normal;
  const double distance = in_profile(across, along, slope, normal);
  slope.origin = -(normal.x * radial + normal.y * surface_.axis);
  slope.axis = (normal.y * across - normal.x * along) * radial;
  return distance;
}

double SurfaceOffset::at(const Vec3& point) const {
  if (surface_.is(ElementType::plane)) return dot(point - surface_.origin, surface_.axis);
  Slope slope;
  return at(point, slope);
}

/// Shoots from the point along the normal at the last hit, until the hit is the point's foot.
double SurfaceOffset::from_quadric(const Vec3& point, Slope& slope) const {
  constexpr int kMostShots = 30;
  constexpr double kSettled = 1e-9;
  const QuadricTerms& c = surface_.coefficients;
  const Vec3 p = (point - surface_.origin) / surface_.radius;
  const double value = std::inner_product(c.begin(), c.end(), quadric_terms(p).begin(), 0.0);
  const Vec3 rise = quadric_gradient(c, p);
  Vec3 foot = p;
  Vec3 normal = normalized(rise);
  double distance = 0;
  for (int shot = 0; shot < kMostShots; ++shot) {
    const double fall = dot(rise, normal);
    const double root = std::sqrt(std::max(0.0, fall * fall - 4 * dot(normal, bend(c, normal)) * value));
    if (!(fall + root > 0)) break;
    distance = 2 * value / (fall + root);
    foot = p - distance * normal;
    const Vec3 next = normalized(quadric_gradient(c, foot));
    if (norm(next - normal) < kSettled) break;
    normal = next;
  }
  const double steepness = std::max(norm(quadric_gradient(c, foot)), kSettled);
  slope.coefficients = quadric_terms(foot);
  for (double& term : slope.coefficients) term *= surface_.radius / steepness;
  slope.origin = -normal;
  return distance * surface_.radius;
}

}  // namespace trueup::solve
