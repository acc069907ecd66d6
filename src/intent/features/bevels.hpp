#pragma once

#include "intent/features/rule.hpp"

namespace trueup::intent {

/// Sets a chamfer's width and angle as the model stands. The faces of its width are the bevel, the plane that it is
/// measured on, and the plane or coaxial cylinder across the edge. The width follows them while they keep their angles.
void measure_chamfer(const solve::Model& model, DesignFeature& chamfer);

/// The widths of a chamfer, or of the cones that break a hole's edges, with their faces likewise.
std::vector<Size> bevels_of(const Design& design, const DesignFeature& feature);

}  // namespace trueup::intent
