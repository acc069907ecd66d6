#pragma once

#include <optional>
#include <span>

#include "solve/element.hpp"

namespace trueup::solve {

/// The least number of points that determine a surface of this type, or in the plane a line, a circle or an ellipse.
int fewest_points(ElementType type, bool planar);

/// The surface of one type that is nearest to the points, found from many starts. It needs no normals.
/// With `planar` the points lie in z = 0, a plane stands for a line, a cylinder for a circle and a quadric for an
/// ellipse.
std::optional<Element> fit_alone(ElementType type, std::span<const Vec3> points, bool planar);

/// The same with the simplest type that fits about as well as any.
Element fit_simplest(std::span<const Vec3> points, bool planar);

/// As `refine`, but for general quadrics too, and to the last digits.
Element polish(const Element& surface, std::span<const Vec3> points, int most_steps);

}  // namespace trueup::solve
