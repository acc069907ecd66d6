#pragma once

#include <optional>

#include "geometry/sweep.hpp"
#include "part/part.hpp"

namespace trueup {

struct Profile {
  SplineCurve<Vec2> curve;
  bool closed = false;
  double error = 0;  ///< How far it passes from vertices that the modeller left off it.
};

/// The curve whose motion gives a face's vertices, with the material on its left. Nothing if they lie on none.
std::optional<Profile> find_profile(const Part& part, const Face& face, const Motion& motion);

}  // namespace trueup
