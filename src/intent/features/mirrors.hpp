#pragma once

#include "intent/directions.hpp"

namespace trueup::intent {

/// The planes that the whole part is symmetric about. They are sought across its main directions and their bisectors,
/// and on a round part through its other axes and between them.
std::vector<Plane> find_mirror_planes(Design& design, const std::vector<Direction>& directions);

}  // namespace trueup::intent
