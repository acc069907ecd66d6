#pragma once

#include "solve/element.hpp"

namespace trueup::solve {

/// The signed Euclidean distance of points from one surface.
class SurfaceOffset {
 public:
  explicit SurfaceOffset(const Element& surface);

  double at(const Vec3& point) const;
  /// With its derivatives by the surface. The surface's normal there is `-slope.origin`.
  double at(const Vec3& point, Slope& slope) const;

  /// The same in a half plane through the axis: `across` is the distance from the axis, and `along` the height.
  /// Sets the slopes of the sizes, and gives the normal in that plane.
  double in_profile(double across, double along, Slope& slope, Vec2& normal) const;

 private:
  double from_quadric(const Vec3& point, Slope& slope) const;

  const Element& surface_;
  double cosine_;
  double sine_;
};

inline QuadricTerms quadric_terms(const Vec3& p) {
  return {p.x * p.x, p.y * p.y, p.z * p.z, p.x * p.y, p.x * p.z, p.y * p.z, p.x, p.y, p.z, 1};
}

/// The symmetric matrix of a quadric's terms of degree two, times a vector.
inline Vec3 bend(const QuadricTerms& c, const Vec3& p) {
  return {c[0] * p.x + (c[3] * p.y + c[4] * p.z) / 2, c[1] * p.y + (c[3] * p.x + c[5] * p.z) / 2,
          c[2] * p.z + (c[4] * p.x + c[5] * p.y) / 2};
}

inline Vec3 quadric_gradient(const QuadricTerms& c, const Vec3& p) { return 2 * bend(c, p) + Vec3{c[6], c[7], c[8]}; }

}  // namespace trueup::solve
