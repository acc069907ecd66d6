#pragma once

#include "scan/gaps/front.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// Extends the faces about each gap until they meet, or are as deep as the deepest point seen; beside a table, down to
/// that. Pieces of one surface, such as the two ends of a bore, become one region first. `labels` is by vertex.
void extend_faces(Front& front, Regions& regions, std::vector<int>& labels, const std::optional<Plane>& table);

}  // namespace trueup::scan
