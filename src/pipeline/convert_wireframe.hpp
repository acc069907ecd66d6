#pragma once

#include <span>
#include <string_view>

#include "part/cad_model.hpp"
#include "trueup/convert.hpp"

namespace trueup {

/// Writes the curves of a file that has no faces as a STEP wireframe, lines and circles as such.
Conversion convert_wireframe(std::span<const CadCurve> curves, std::string_view name, const ConvertOptions& options);

}  // namespace trueup
