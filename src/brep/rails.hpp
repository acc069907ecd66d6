#pragma once

#include "brep/chart.hpp"

namespace trueup::brep {

/// At the nearest point of a face's surface.
Plane tangent_plane(const Chart& chart, const Vec3& point);

/// A side of a wall's surface that an edge runs along. The faces there may be tangent, so they are not intersected.
struct Rail {
  SplineCurve<Vec3> curve;
  double from = 0;  ///< About where the edge starts and ends.
  double to = 0;

  /// The parameter of the nearest point about one of the edge's ends.
  double nearest(const Vec3& point, bool at_start) const;
  /// Two planes that meet in the tangent there.
  std::array<Plane, 2> planes_near(const Vec3& point, bool at_start) const;
  /// Nothing if the corners are one.
  std::optional<Curve> between(const Vec3& start, const Vec3& end) const;
};

/// Nothing unless one of the edge's faces is a wall, whose side lies on the other's surface. `guide` runs near the
/// edge.
std::optional<Rail> rail_along(const Solid& solid, const Edge& edge, std::span<const Vec3> guide);

}  // namespace trueup::brep
