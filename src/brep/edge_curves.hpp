#pragma once

#include <functional>
#include <vector>

#include "brep/solid.hpp"

namespace trueup {

/// The curve of an edge, from corner to corner: a line, a circle or an ellipse where one lies on both faces, and else
/// a spline through points on both. It runs near the points of `guide`, the first and last of which are its ends.
Curve curve_between(const Solid& solid, const Edge& edge, std::vector<Vec3> guide);

/// Puts each corner on its faces' primitives, and gives each edge its curve.
void shape_edges(Solid& solid, const std::function<std::vector<Vec3>(const Edge&)>& guide_of);

/// Points along an edge's curve, close enough to stand for it.
std::vector<Vec3> sample_edge(const Edge& edge);
/// The same, in the order in which a face runs along it.
std::vector<Vec3> points_along(const Solid& solid, const Coedge& coedge);

}  // namespace trueup
