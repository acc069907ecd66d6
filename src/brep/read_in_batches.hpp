#pragma once

#include <optional>
#include <span>

#include "brep/read_back.hpp"
#include "geometry/view.hpp"
#include "model/part.hpp"

namespace trueup {

/// OpenCASCADE compares each loop of a face with every other, which takes minutes on a perforated plate. So where a
/// plane has many holes, the part is written and read back with a few of them at a time, those that come near each
/// other together, and the findings are added up. Nothing if no plane has so many.
std::optional<ReadBack> read_back_in_batches(const Part& part, std::span<const Frame> frames, const View& view);

}  // namespace trueup
