#pragma once

#include "geometry/mesh_repair.hpp"
#include "pipeline/build_solid.hpp"
#include "trueup/convert.hpp"

namespace trueup {

/// Puts a built solid into the public terms: faces, summary, labels and notes.
Conversion describe(Solid solid, const Segmentation& segmentation, const RepairedMesh& input);

}  // namespace trueup
