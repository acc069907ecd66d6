#pragma once

#include "geometry/primitive_ops.hpp"
#include "part/segmentation.hpp"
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
  /// Of the largest faces of a part that was cut. A piece of two chords shows no axis of its own.
  std::vector<Axis> main_axes;
  bool is_cut = false;               ///< Solids were cut as meshes, which leaves vertices on chords.
  bool has_default_circles = false;  ///< Most are divided as OpenSCAD does with no $fn.
};

Habits habits_of(const SurfaceMesh& mesh, const Segmentation& segmentation, const Tolerances& tolerances);

/// By how much OpenSCAD, with no $fn, steps round a circle of this radius in millimetres.
double default_step(double radius);

/// Whether that is this angle.
bool is_default_step(double step, double radius, double noise);

}  // namespace trueup
