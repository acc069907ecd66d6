#pragma once

#include "drawing/element.hpp"
#include "io/drawing/dxf_entities.hpp"

namespace trueup::drawing {

/// The entities to write: all that is left of each path that has changed or has no record of its own.
std::vector<Stroke> strokes_of(std::span<const Chain> chains, std::span<const Source> sources);

}  // namespace trueup::drawing
