#pragma once

#include <string>

#include "trueup/features.hpp"

namespace trueup::report {

/// The holes as a drawing would list them, and a count of the other features.
std::string feature_lines(const Recognition& found);

}  // namespace trueup::report
