#pragma once

#include "part/part.hpp"

namespace trueup::intent {

/// The frame that a designer would have drawn the part in; it does not depend on the pose.
///
/// z is the direction with the most area and x the largest one square to it. The largest plane across each faces
/// away from it. The origin is on the axis of a turned part, and else where the lowest planes or axes meet.
Frame natural_frame(const Part& part);

}  // namespace trueup::intent
