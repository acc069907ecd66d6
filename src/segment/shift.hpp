#pragma once

#include "segment/partition.hpp"

namespace trueup {

/// Moves the borders of these regions past the triangles that a neighbour explains better. Near a tangent edge both
/// sides explain them alike, and the shorter border wins.
void shift_borders(Partition& partition, const Cost& cost, std::span<const int> regions);

}  // namespace trueup
