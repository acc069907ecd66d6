#pragma once

#include <optional>
#include <span>

#include "geometry/plane_curve.hpp"

namespace trueup::drawing {

/// Two different points that a fit must pass through.
struct Ends {
  Vec2 from;
  Vec2 to;
};

/// The circle nearest to the points. Nothing if they are as good as straight.
std::optional<Oval> fit_round_oval(std::span<const Vec2> points, const std::optional<Ends>& ends);

/// The ellipse nearest to the points, by Sampson's distance. Nothing if the nearest conic is no ellipse.
std::optional<Oval> fit_oval(std::span<const Vec2> points, const std::optional<Ends>& ends);

}  // namespace trueup::drawing
