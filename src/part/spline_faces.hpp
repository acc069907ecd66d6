#pragma once

#include <array>
#include <memory>

#include "part/part.hpp"

namespace trueup {

/// Fits one spline to a free-form face's vertices and to its edges' curves. Null if none comes near enough.
/// The first samples are the centres of the face's triangles, in the order of the part.
std::shared_ptr<const FittedSpline> fit_spline_face(const Part& part, const Face& face);

}  // namespace trueup
