#pragma once

#include "designs/generate.hpp"

namespace trueup::designs {

enum class Spoiler { none, rounded, nudged, decimated, scanned, on_table };

Mesh spoiled(const Mesh& mesh, Spoiler spoiler, const Specimen& specimen);

}  // namespace trueup::designs
