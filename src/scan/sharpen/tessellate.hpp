#pragma once

#include "part/part.hpp"
#include "part/segmentation.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// What a CAD program would have exported of the scanned part.
struct Tessellation {
  SurfaceMesh mesh;
  Segmentation segmentation;   ///< A patch for each region.
  std::vector<int> vertex_of;  ///< By vertex of the scan's mesh: the one that stands for it.
};

Precision precision_of(const Regions& regions);

/// Cuts a scan's mesh along the borders of the regions that cover it, sharpens it, and thins it.
Tessellation tessellate(const SurfaceMesh& mesh, const Regions& regions, const Precision& precision);

}  // namespace trueup::scan
