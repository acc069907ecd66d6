#pragma once

#include <filesystem>

#include "pipeline/edit/user_constraints.hpp"
#include "run/stage_clock.hpp"

namespace trueup {

/// Converts each body of a STEP or IGES file, and writes them under the same products.
Conversion convert_cad(const std::filesystem::path& input, const ConvertOptions& options,
                       UserConstraints& user_constraints, StageClock& clock);

}  // namespace trueup
