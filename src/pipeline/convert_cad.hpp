#pragma once

#include <filesystem>

#include "pipeline/stage_clock.hpp"
#include "pipeline/stated.hpp"

namespace trueup {

/// Converts each body of a STEP or IGES file, and writes them under the same products.
Conversion convert_cad(const std::filesystem::path& input, const ConvertOptions& options, Stated& stated,
                       StageClock& clock);

}  // namespace trueup
