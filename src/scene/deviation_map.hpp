#pragma once

#include "part/part.hpp"
#include "scene/scene.hpp"

namespace trueup {

/// The distances from `input`, which has the triangles of the part's mesh, to the part's surfaces. With `chords` they
/// are taken at the middles of the triangles' sides too, where a tessellation is farthest from its faces.
DeviationMap map_deviation(const Part& part, const SurfaceMesh& input, bool chords);

/// The same with about `most` points at most. Each that stays has the largest distance of those that it stands for.
DeviationMap thinned(const DeviationMap& map, size_t most);

}  // namespace trueup
