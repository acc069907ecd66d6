#pragma once

#include "geometry/mesh_repair.hpp"
#include "pipeline/body.hpp"
#include "pipeline/task.hpp"

namespace trueup {

/// Gives each body in the STEP text the name and the colour of the volume that most of its area comes from.
void style_bodies(Body& body, const RepairedMesh& input, const Task& task);

/// A scan's bodies get those of its first volume.
void style_scan(Body& body, const Task& task);

}  // namespace trueup
