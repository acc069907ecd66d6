#pragma once

#include <optional>
#include <pugixml.hpp>

#include "geometry/plane_curve.hpp"
#include "io/drawing/svg_style.hpp"

namespace trueup::drawing {

/// Maps an element's coordinates to those around it, and says how large its percentages are.
struct Viewport {
  Affine map;
  Vec2 size;
};

/// Two attributes or styles that are lengths along x and y; 0 where missing.
Vec2 lengths_of(const Styled& node, const char* x, const char* y, const Vec2& viewport);

/// The size of an element's viewBox, if it has one.
std::optional<Vec2> view_size_of(pugi::xml_node node);

/// Fits the viewBox of an svg or symbol element into `size`, as its preserveAspectRatio says.
Viewport viewport_of(pugi::xml_node node, const Vec2& size);

/// The outlines of a path or a basic shape; none for any other element. Throws InputError.
std::vector<std::vector<Piece>> outlines_of(const Styled& styled, const Vec2& viewport);

}  // namespace trueup::drawing
