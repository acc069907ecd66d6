#pragma once

#include "segment/partition.hpp"

namespace trueup {

/// Where polygons of different counts meet on one circle, they leave ledges and slivers between their chords. Gives a
/// curved face the regions that lie within chords of this sag, if the faces beyond them then meet it.
void close_ledges(Partition& partition, const Cost& cost, double sag);

}  // namespace trueup
