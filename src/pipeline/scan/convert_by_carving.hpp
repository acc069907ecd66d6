#pragma once

#include <optional>

#include "geometry/mesh_repair.hpp"
#include "pipeline/task.hpp"

namespace trueup {

/// The solid of planes, cylinders and cones that a rough scan stands for. `points` are those that were measured, and
/// get the labels. Nothing unless it is valid and this share of the scan's area lies near it.
std::optional<Conversion> convert_by_carving(const SurfaceMesh& sample_mesh, double least_share,
                                             std::span<const Vec3> points, const RepairCounts& repairs,
                                             const Task& task);

}  // namespace trueup
