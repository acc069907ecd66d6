#pragma once

#include "part/part.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// Any primitive fits a small piece of a cast or organic surface. A designer's face is told by its border: it meets its
/// neighbours in an edge, or is tangent to them. Returns the regions that do neither, or that their samples miss.
std::vector<int> find_chance_fits(const Regions& regions, const Precision& precision);

/// The regions that are neither a bore or a pin, nor a plane with crisp edges, or that fit only roughly.
std::vector<int> find_all_but_bores_and_crisp_faces(const Regions& regions);

}  // namespace trueup::scan
