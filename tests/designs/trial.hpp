#pragma once

#include <filesystem>

#include "designs/generate.hpp"
#include "designs/score.hpp"

namespace trueup::designs {

/// OpenCASCADE's tessellation, with a sag and an angle that the seed chooses among those of CAD programs' exports.
Mesh tessellation_of(const Specimen& specimen);

/// Printed on a grid of 5e-5 of the size, in a pose that its digits no longer show.
Mesh rounded(const Mesh& mesh, const Specimen& specimen);

void write_stl(const Mesh& mesh, const std::filesystem::path& path);

/// Converts a mesh file with the built command, and scores the STEP file that it writes at `result`.
Score try_trueup(const Specimen& specimen, const std::filesystem::path& mesh, const std::filesystem::path& result,
                 double tolerance);

}  // namespace trueup::designs
