#pragma once

#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// A scanner hardly sees into a hole of a few spacings, so its wall scatters more than the noise allows a cylinder.
/// Makes a cylinder of each such wall that stands square on a wide plane. The samples are a mesh's, and all labelled.
/// Returns whether there was one.
bool claim_tight_bores(Regions& regions);

}  // namespace trueup::scan
