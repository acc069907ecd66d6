#pragma once

#include "trueup/convert.hpp"

namespace trueup::report {

/// What was taken off and what could not be; nothing if neither.
std::string removal_lines(const Removal& removal);

/// How many steps it has and whether it is exact, or why there is none.
std::string history_lines(const History& history);

}  // namespace trueup::report
