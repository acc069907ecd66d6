#pragma once

#include "batch/record.hpp"

namespace trueup::cli {

/// Writes a part's outputs together with its record, or else a record of why there are none.
void convert_part(const PartJob& job, const BatchCommand& command, const Limits& limits);

}  // namespace trueup::cli
