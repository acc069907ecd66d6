#pragma once

#include "history/tool.hpp"

namespace trueup::history {

/// The wall that a cut leaves of an extruded body, if it hollows that evenly from one end. Both are as drawn.
std::optional<double> wall_left_by(const Tool& cut, const Tool& body, double tolerance);

}  // namespace trueup::history
