#pragma once

#include "designs/design.hpp"
#include "designs/dice.hpp"

namespace trueup::designs {

/// Steps about the origin of a face, whose z points out of the material.
struct Feature {
  Steps steps;
  double reach = 0;  ///< The radius of the room that it takes.
};

/// A fillet or a chamfer of at most `largest`, with this chance in percent.
Break some_break(Dice& dice, int chance, double largest);

/// Plain, blind, counterbored, countersunk or with a nut trap.
Feature hole(Dice& dice, double thickness, double widest);
/// A recess, a window, a slot or a dimple.
Feature pocket(Dice& dice, double thickness, double longest);
/// Round or oblong; perhaps drafted, drilled, or blended at its top or foot.
Feature boss(Dice& dice, double widest);

/// A plain bore from above the face down to `depth`.
Cut bore(double diameter, double depth);

/// Places about the z of a face, each with its x outward.
std::vector<Frame> circular_pattern(const Frame& face, double radius, int count);

void apply(const Feature& feature, const std::vector<Frame>& places, Steps& steps);

}  // namespace trueup::designs
