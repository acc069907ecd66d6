#pragma once

#include <filesystem>
#include <vector>

#include "trueup/cluster.hpp"

namespace trueup {

/// One patch in the plane for each curve segment of a DXF or SVG, in millimetres, with enough points for degree 4.
/// Its name is unique, as in "7: SPLINE at line 2040". Throws InputError, also if there is no curve.
std::vector<Patch> sample_drawing(const std::filesystem::path& path);

}  // namespace trueup
