#pragma once

#include <optional>

#include "part/segmentation.hpp"
#include "scan/carve/shapes.hpp"

namespace trueup::cells {

/// A closed mesh whose faces all lie on primitives. Cylinders and cones are polygons that were cut, as OpenSCAD's are.
struct Carving {
  SurfaceMesh mesh;
  Segmentation segmentation;
};

/// Extends the scan's planes, cylinders and cones until they cut space into rooms, and keeps the rooms that the scan
/// fills (after Nan and Wonka's PolyFit). Nothing if they enclose nothing, or are too many.
std::optional<Carving> carve(const OrientedPoints& oriented, const Scales& scales);

}  // namespace trueup::cells
