#pragma once

#include "designs/design.hpp"
#include "designs/dice.hpp"

namespace trueup::designs {

/// A flat face that has room for features.
struct Site {
  Frame face;  ///< Its z points out of the material.
  Outline outline;
  double thickness = 0;  ///< Of the material below it.
  double margin = 0;     ///< Along the outline, which blends or drafts have taken.
  int boss_percent = 25;
};

/// Adds up to so many holes, pockets and bosses, alone or in patterns, clear of each other and of the outline.
void furnish(Dice& dice, const Site& site, int features, Steps& steps);

}  // namespace trueup::designs
