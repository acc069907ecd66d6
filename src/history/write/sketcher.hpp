#pragma once

#include "history/write/text.hpp"

namespace trueup::history {

/// The lines of a FreeCAD macro that draw figures in `sketch`, and constrain them fully with nothing to spare.
/// Relations come first, and dimensions take the freedom that those leave.
std::string draw_in_sketcher(const Program& program, std::span<const Figure> figures);

}  // namespace trueup::history
