#pragma once

#include "history/finishes.hpp"
#include "history/names.hpp"
#include "history/program.hpp"
#include "history/schedule.hpp"

namespace trueup::history {

/// Gives the steps their names and their parameters.
Program compose(std::vector<Batch> batches, std::span<const Finish> finishes, const Target& target, Names& names);

}  // namespace trueup::history
