#pragma once

#include "pipeline/body.hpp"

namespace trueup {

/// Sets `seen` of each face of a scan, and `inferred` of its holes.
void mark_unseen(const Body& body, Conversion& conversion);

}  // namespace trueup
