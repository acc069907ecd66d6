#pragma once

#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// Seeks faces among the samples that no surface explains and no rounded edge excuses. Their normals are blurred, so
/// surfaces are drawn through a few samples, along the directions and about the axes of the faces near by.
/// Returns how many it found.
int find_narrow_faces(Regions& regions);

/// Whether so few of these samples lie deep inside an edge of other regions that the scanner may have put them there.
bool is_rounded_edge(const Regions& regions, const Primitive& surface, std::span<const int> members, int ignored);

}  // namespace trueup::scan
