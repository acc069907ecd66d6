#pragma once

#include <utility>
#include <vector>

#include "model/part.hpp"

namespace trueup {

/// The pairs of faces that pass through each other, after the part's mesh has moved from where it was in `before`.
/// A face that has turned inside out is given with the neighbours that passed each other across it.
std::vector<std::pair<FaceId, FaceId>> find_collisions(const Part& part, const SurfaceMesh& before);

}  // namespace trueup
