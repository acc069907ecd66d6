#pragma once

#include "scan/mesh/sample_mesh.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

struct Gaps {
  int bridged = 0;
  int lids = 0;
  int open_edges = 0;       ///< Left over.
  std::vector<int> labels;  ///< By vertex of the sample mesh, which has grown.
};

/// Closes what the scanner did not see, and turns the shells to face out. The faces about a gap are extended until
/// they meet, and pieces of one face become one region. An opening that they only run towards gets a flat lid, which is
/// a region without members; it is the `table` where that is near. If a wide opening is left even so, only pores are
/// closed, as the other gaps may be holes of the part.
Gaps close_gaps(SampleMesh& sample_mesh, Regions& regions, const std::optional<Plane>& table = {});

}  // namespace trueup::scan
