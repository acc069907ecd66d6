#pragma once

#include "io/drawing/document.hpp"

namespace trueup::drawing {

/// Reads decoded text. The curves of resolved blocks become paths of model space, and the records that drew them
/// are dropped. Throws InputError, which names the line.
Document read_dxf(std::string_view text, Unit unit);

double millimetres_in(Unit unit);

}  // namespace trueup::drawing
