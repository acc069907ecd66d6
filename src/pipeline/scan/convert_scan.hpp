#pragma once

#include "geometry/mesh_repair.hpp"
#include "pipeline/task.hpp"
#include "trueup/cloud.hpp"

namespace trueup {

/// The labels are by input triangle.
Conversion convert_scan(RepairedMesh input, const Task& task);

/// The labels are by point.
Conversion convert_points(const Cloud& cloud, const Task& task);

}  // namespace trueup
