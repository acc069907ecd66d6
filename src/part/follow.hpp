#pragma once

#include <optional>

#include "part/part.hpp"
#include "part/segmentation.hpp"

namespace trueup {

/// The mesh with its vertices carried along where the patches' primitives have moved from `before` to `after`, so that
/// edges and corners can be found from it again. Nothing if none has moved far enough to need it.
std::optional<SurfaceMesh> follow_surfaces(const SurfaceMesh& mesh, const Segmentation& before,
                                           const Segmentation& after, const Precision& precision);

}  // namespace trueup
