#pragma once

#include "designs/generate.hpp"
#include "support/scratch_folder.hpp"

namespace trueup::designs {

enum class Mesher { occt, gmsh, openscad };

enum class Meshing { done, inexpressible, failed };

/// Makes `design.stl` in a folder that holds `design.step`, beside the script that it took. A mesh that is not closed
/// has failed. Throws std::runtime_error if the mesher is not installed.
Meshing mesh_design(const Specimen& specimen, Mesher mesher, const test::ScratchFolder& folder);

}  // namespace trueup::designs
