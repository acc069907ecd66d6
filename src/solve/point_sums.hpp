#pragma once

#include <span>

#include "solve/quadratic.hpp"

namespace trueup::solve {

/// Of the points' Euclidean distances from a surface.
double sum_of_squares(const Element& surface, std::span<const Vec3> points);

/// The same with its derivatives. Not yet finished, so that more can be added.
Quadratic expand_squares(const Element& surface, std::span<const Vec3> points, double size);

}  // namespace trueup::solve
