#pragma once

#include "geometry/primitive_ops.hpp"
#include "model/segmentation.hpp"
#include "segment/tolerances.hpp"

namespace trueup {

/// How coarsely triangles follow a surface.
struct Coarseness {
  double step = 0;  ///< The angle that one spans.
  double sag = 0;   ///< The distance of its chords from the surface.
};

/// Of one triangle. A cone's step is about its axis, which corners within `near_axis` of that do not show.
Coarseness coarseness_of(const Primitive& surface, const std::array<Vec3, 3>& corners, double near_axis);

/// What the curved faces that are known show of the mesher and the designer.
struct Habits {
  Coarseness rule;            ///< As coarse as the mesher usually gets. With no such face, that of a usual export.
  double deepest_sag = 0;     ///< Of the coarsest face.
  std::vector<double> radii;  ///< In rising order.
};

Habits habits_of(const SurfaceMesh& mesh, const Segmentation& segmentation, const Tolerances& tolerances);

/// Whether OpenSCAD, with no $fn, steps by this angle round a circle of this radius in millimetres.
bool is_default_step(double step, double radius, double noise);

}  // namespace trueup
