#pragma once

#include <vector>

#include "model/part.hpp"

namespace trueup {

/// Puts each corner on its faces' primitives and gives each edge its curve: a line, a circle or an ellipse
/// where one lies on both faces, and else a spline through points on both.
void shape_edges(Part& part);

/// Points along an edge's curve, close enough to stand for it in checks.
std::vector<Vec3> sample_edge(const Edge& edge);

}  // namespace trueup
