#pragma once

#include "history/search/target.hpp"

namespace trueup::history {

/// Extrusions with a draft: one for each loop of a plane whose walls all lean alike.
std::vector<Tool> find_tapers(const Target& target);

}  // namespace trueup::history
