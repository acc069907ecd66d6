#pragma once

#include "intent/repetitions.hpp"

namespace trueup::intent {

/// The repetitions of every degree among some of the spots.
std::vector<std::shared_ptr<const Repetition>> list_repetitions(std::span<const Spot> spots, std::span<const int> among,
                                                                const Setting& setting);

}  // namespace trueup::intent
