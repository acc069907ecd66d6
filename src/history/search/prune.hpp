#pragma once

#include "history/search/target.hpp"

namespace trueup::history {

/// Without the tools that change nothing, such as a cut where no earlier step left material. The others are credited
/// with their faces anew.
std::vector<Tool> pruned(std::vector<Tool> tools, const Target& target);

}  // namespace trueup::history
