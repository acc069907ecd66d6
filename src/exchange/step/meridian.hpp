#pragma once

#include "brep/chart.hpp"
#include "exchange/step/tube_arc.hpp"

namespace trueup {

/// The tip of a cone that a face reaches with no edge there.
std::optional<Vec3> bare_apex(const Solid& solid, FaceId face);

/// The line on a closed surface at which its first parameter starts and ends.
class Meridian {
 public:
  struct Place {
    double angle = 0;   ///< From the meridian, within half a turn either way. A spline's period counts as a turn.
    double reach = 0;   ///< How far a point moves for a unit of that angle.
    double height = 0;  ///< It grows along the meridian.
  };

  /// The face has a curved primitive, which lies in `frame`, or a closed spline.
  Meridian(const Solid& solid, FaceId face, const Frame& frame, std::optional<TubeArc> tube_arc);

  Place locate(const Vec3& point) const;
  /// From a lower point of it to a higher one.
  Curve between(const Vec3& from, const Vec3& to) const;
  /// Where a cone or a revolved arc closes round its axis, at an end with no rim. Any reader closes a sphere there.
  std::optional<Vec3> pole(bool upper) const;

 private:
  /// Of a sphere or a torus.
  Ellipse circle() const;

  const Solid& solid_;
  const Face& face_;
  Frame frame_;
  std::optional<TubeArc> tube_arc_;
  std::optional<brep::Chart> chart_;  ///< Of a spline.
};

}  // namespace trueup
