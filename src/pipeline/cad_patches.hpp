#pragma once

#include <filesystem>
#include <vector>

#include "trueup/cluster.hpp"

namespace trueup {

/// A patch for each face of a STEP or IGES file, sampled inside its loops, in its own product's coordinates.
std::vector<Patch> sample_cad(const std::filesystem::path& path);

}  // namespace trueup
