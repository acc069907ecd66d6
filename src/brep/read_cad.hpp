#pragma once

#include <filesystem>

#include "model/cad_model.hpp"

namespace trueup {

/// Whether a file starts as STEP or IGES does.
bool is_cad_file(const std::filesystem::path& path);

/// Reads a STEP or IGES file with its products, names and colours. Loose faces are joined.
/// Throws InputError.
CadModel read_cad(const std::filesystem::path& path);

}  // namespace trueup
