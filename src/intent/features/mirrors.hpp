#pragma once

#include "intent/directions.hpp"

namespace trueup::intent {

/// The planes that the whole part is symmetric about. Of the endless many through a turned part's axis, only those
/// across its main directions.
std::vector<Plane> find_mirror_planes(Design& design, const std::vector<Direction>& directions);

}  // namespace trueup::intent
