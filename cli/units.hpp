#pragma once

#include <map>
#include <string>

#include "trueup/mesh.hpp"

namespace trueup::cli {

/// By the words of --units.
inline const std::map<std::string, Unit> kUnits{
    {"mm", Unit::millimetre}, {"cm", Unit::centimetre}, {"m", Unit::metre}, {"in", Unit::inch}};

}  // namespace trueup::cli
