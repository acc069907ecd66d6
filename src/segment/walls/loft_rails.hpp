#pragma once

#include "geometry/spline_surface.hpp"
#include "segment/walls/stretches.hpp"

namespace trueup::walls {

/// The spline through a stretch's rails, from one step to another. The rails run along u, and both parameters are
/// about lengths.
SplineSurface loft_rails(const Grid& grid, const Stretch& stretch, double first_step, double last_step,
                         double tolerance);

}  // namespace trueup::walls
