#pragma once

#include <optional>
#include <string>

#include "designs/design.hpp"

namespace trueup::designs {

/// A design as an OpenSCAD script with this `$fn`; 0 leaves the default. Nothing if it has a draft, a shell or a blend
/// outside its sketches, which that language lacks.
std::optional<std::string> scad_of(const Design& design, int fragments);

}  // namespace trueup::designs
