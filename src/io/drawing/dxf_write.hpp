#pragma once

#include "io/drawing/dxf_entities.hpp"

namespace trueup::drawing {

/// The document's text, with the strokes in place of the paths that they name. Nothing is left pointing at an
/// entity that is gone.
std::string write_dxf(Document document, std::span<const Stroke> strokes, double tolerance);

}  // namespace trueup::drawing
