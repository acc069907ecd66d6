#pragma once

#include "scan/gaps/front.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// Covers the flat openings that the faces about them stand steeply on. Returns the number of new regions.
int add_lids(Front& front, Regions& regions, std::vector<int>& labels, const std::optional<Plane>& table);

}  // namespace trueup::scan
