#pragma once

#include "part/part.hpp"
#include "part/segmentation.hpp"

namespace trueup::scan {

/// Thins a sharpened mesh to a tessellation whose chords sag by `precision.sag` at most. Faces, edges and corners stay,
/// but for those that have no extent. Returns for each old vertex the one that took its place.
/// The vertices from `original` on were added between the others.
std::vector<int> decimate(SurfaceMesh& mesh, Segmentation& segmentation, const Precision& precision, int original);

}  // namespace trueup::scan
