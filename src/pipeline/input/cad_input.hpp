#pragma once

#include <filesystem>
#include <vector>

#include "part/cad_model.hpp"
#include "trueup/cluster.hpp"

namespace trueup {

bool is_cad_file(const std::filesystem::path& path);

/// Reads a STEP or IGES file. Throws InputError.
CadModel read_cad(const std::filesystem::path& path);

/// A patch for each face of a STEP or IGES file, sampled inside its loops, in its own product's coordinates.
std::vector<Patch> sample_cad(const std::filesystem::path& path);

}  // namespace trueup
