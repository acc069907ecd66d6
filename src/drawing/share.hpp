#pragma once

#include "drawing/element.hpp"

namespace trueup::drawing {

/// Closes gaps within the tolerance next to recognised elements, and puts elements that lie apart on one line, circle
/// or ellipse onto exactly the same one. Their ends move, and the elements that end there follow; an element stays as
/// it is if one of them would leave its tolerance. Elements that were all exact in the input are left alone. Returns
/// the number of shared curves.
int share_carriers(std::span<Chain> chains, const Rules& rules);

}  // namespace trueup::drawing
