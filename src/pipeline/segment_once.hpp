#pragma once

#include "pipeline/task.hpp"
#include "scan/segment/regions.hpp"
#include "segment/segment_mesh.hpp"

namespace trueup {

/// segment_mesh, unless the task's cache has its result.
Segmented segment_once(const SurfaceMesh& mesh, double rounding, const Task& task);

/// segment_samples likewise.
scan::Regions segment_once(scan::Samples& samples, const scan::Noise& noise, const Task& task);

}  // namespace trueup
