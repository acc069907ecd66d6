#pragma once

#include <memory>

#include "brep/solid.hpp"
#include "geometry/point_index.hpp"

namespace trueup::brep {

/// A face's surface over a plane of parameters (u, v), in which anticlockwise is as seen from outside.
class Chart {
 public:
  using Jet = SplineSurface::Jet;

  struct Foot {
    Vec2 uv;
    double height = 0;  ///< Of the point above the surface, positive outside the material.
  };

  /// A sphere's poles avoid the face's edges. `transposed` lets u run round a torus's tube.
  Chart(const Solid& solid, FaceId face, bool transposed = false);

  Foot locate(const Vec3& point) const;
  /// With the parameters that go on from `near` without a jump.
  Foot locate(const Vec3& point, const Vec2& near) const;
  double height(const Vec3& point) const;
  Jet jet(const Vec2& uv) const;
  Vec3 at(const Vec2& uv) const { return jet(uv).point; }

  /// The surface's own parameters, unless it has a seam.
  Vec2 own(const Vec2& uv) const { return transposed_ ? Vec2{uv.y, -sense_ * uv.x} : Vec2{sense_ * uv.x, uv.y}; }

  /// In u and in v; 0 where the surface does not close.
  const Vec2& periods() const { return periods_; }
  /// The least and the greatest v of a primitive that has a pole there; else infinite.
  const Vec2& poles() const { return poles_; }

  bool is_flat() const { return primitive_ && is_plane(*primitive_); }
  bool is_free_form() const { return !primitive_; }
  /// Of locating a point, where that on a primitive is 1.
  int cost() const { return primitive_ ? 1 : 20; }
  /// Whether the surface is straight along v.
  bool is_ruled() const;
  /// Whether the height along a chord is near enough to a parabola.
  bool bends_little(const Vec3& from, const Vec3& to) const;
  /// How many pieces a stretch of one parameter needs, for the surface to turn little over each.
  int pieces(int direction, double stretch) const;

 private:
  /// A free-form surface, with points of the face to start from.
  struct FreeForm {
    SplineSurface surface;
    std::vector<Vec3> points;
    std::vector<Vec2> places;
    std::optional<PointIndex> index;
    double cell = 0;  ///< A length over which it turns little.
  };

  void adopt(const FittedSpline& spline);
  void adopt(const Primitive& surface, const Solid& solid, FaceId face);
  Vec2 charted(const Vec2& own) const { return {sense_ * (transposed_ ? -own.y : own.x), transposed_ ? own.x : own.y}; }
  Foot foot_at(const Vec2& own, const Vec3& point) const;

  std::optional<Primitive> primitive_;
  std::shared_ptr<FreeForm> free_;
  Frame frame_;
  double radius_ = 0;
  double major_radius_ = 0;
  double slope_ = 0;  ///< Of a cone's radius.
  double loose_ = 0;
  double sense_ = 1;
  bool transposed_ = false;
  Vec2 periods_;
  Vec2 poles_{-INFINITY, INFINITY};
};

}  // namespace trueup::brep
