#pragma once

#include <optional>
#include <span>

#include "geometry/plane_curve.hpp"

namespace trueup::drawing {

/// There are `degree` + 1 more knots than control points, and they never fall. The ends need not be clamped.
struct Nurbs {
  int degree = 3;
  std::vector<double> knots;
  std::vector<Vec2> controls;
  std::vector<double> weights;
};

/// One piece for each span that has a length. Those of degree 1 are straight.
std::vector<Piece> spans_of(const Nurbs& spline);

/// Béziers of one degree that follow on from each other, as one spline.
Nurbs joined(std::span<const Piece> beziers);

/// The cubic spline through `points` by chord length, as CAD programs draw fit points. It is periodic if the last
/// point is the first, and otherwise has no curvature at an end without a tangent. Neighbours must differ.
std::vector<Piece> spline_through(std::span<const Vec2> points, std::optional<Vec2> first_tangent,
                                  std::optional<Vec2> last_tangent);

}  // namespace trueup::drawing
