#pragma once

#include "geometry/mesh_repair.hpp"
#include "pipeline/task.hpp"

namespace trueup {

/// Of a mesh whose vertices lie on the designer's faces. `rounding` is the most that storage changed a coordinate.
Conversion convert_tessellation(RepairedMesh repaired, double rounding, const Task& task);

}  // namespace trueup
