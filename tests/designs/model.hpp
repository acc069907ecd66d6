#pragma once

#include <TopoDS_Shape.hxx>

#include "designs/design.hpp"

namespace trueup::designs {

/// Replays a design in OpenCASCADE, and poses it. Throws Unbuildable if a step fails.
TopoDS_Shape model(const Design& design);

}  // namespace trueup::designs
