#pragma once

#include <optional>

#include "scan/sample/samples.hpp"

namespace trueup::scan {

/// The spacing that suits a scanned mesh: that at which its sharpest edges look sharp and its warp is small, or at
/// which a feature as wide as `detail` just shows. None if its own triangles suit.
std::optional<double> spacing_for(const SurfaceMesh& mesh, const Samples& vertices, std::optional<double> detail);

}  // namespace trueup::scan
