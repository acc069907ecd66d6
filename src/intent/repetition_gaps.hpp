#pragma once

#include "intent/repetitions.hpp"

namespace trueup::intent {

/// The rows, grids and arcs with members left out that some `whole` repetitions among the same spots are pieces of.
/// Fewer than a quarter of their places are empty.
std::vector<std::shared_ptr<const Repetition>> list_with_gaps(std::span<const Spot> spots, std::span<const int> among,
                                                              const Setting& setting,
                                                              std::span<const std::shared_ptr<const Repetition>> whole);

/// From a member to its like, so many copies on.
struct Stride {
  int from = 0;
  int to = 0;
  int copies = 1;
};

/// Those of one level of a repetition. The strides of all levels together reach each member once.
std::vector<Stride> strides_of(const Repetition& repetition, const Repetition& level);

}  // namespace trueup::intent
