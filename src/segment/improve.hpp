#pragma once

#include "run/budget.hpp"
#include "segment/partition.hpp"

namespace trueup {

/// Makes the moves that lower the cost, the best first, until none is left: a region gets another surface, several
/// become one, one is shared among its neighbours, a primitive is carved from a free-form one, or a border shifts.
/// False if the budget, which counts triangles fitted, ran out first.
bool improve(Partition& partition, const Cost& cost, Budget budget);

}  // namespace trueup
