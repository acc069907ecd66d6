#pragma once

#include "part/part.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// Where two neighbours' surfaces do not meet, a face lies between them that was too narrow to be found. It is
/// continued from either end, or else made of the samples along the border. Returns whether anything changed.
bool mend_borders(Regions& regions, const Precision& precision);

}  // namespace trueup::scan
