#pragma once

#include "io/drawing/document.hpp"

namespace trueup::drawing {

/// Whether the first element of decoded text is an svg.
bool is_svg(std::string_view text);

/// Reads decoded text into a blank DXF: in millimetres, with y up and the origin at the page's lower left corner.
/// Where the page's size has no unit, a user unit is a CSS pixel, or `unit` if that is not the millimetre.
/// Throws InputError, which names the line.
Document read_svg(std::string_view text, Unit unit);

}  // namespace trueup::drawing
