#pragma once

#include "scan/mesh/sample_mesh.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// Removes the open shells that follow the largest one closely and face the same way, as where two passes of the
/// scanner disagree. Returns how many.
int remove_duplicate_layers(SampleMesh& sample_mesh, double size);

/// Removes the small open shells that closing the gaps would not join to a large one, as it does the floor of a deep
/// hole. Those with a share of the triangles above `most` stay. Returns how many went.
int remove_islands(SampleMesh& sample_mesh, const Regions& regions, const std::optional<Plane>& table, double most);

}  // namespace trueup::scan
