#pragma once

#include "designs/design.hpp"
#include "designs/dice.hpp"

namespace trueup::designs {

// Each draws the history of one kind of part, and may throw Unbuildable.

Steps plate(Dice& dice);
Steps bracket(Dice& dice);
Steps enclosure(Dice& dice);
Steps bearing_block(Dice& dice);

Steps shaft(Dice& dice);
Steps flange(Dice& dice);
Steps knob(Dice& dice);

}  // namespace trueup::designs
