#pragma once

#include <functional>

#include "history/search/arrangement.hpp"

namespace trueup::history {

/// Cells that hang together, and their border.
struct Region {
  std::vector<int> cells;  ///< In rising order.
  Profile profile;
  std::vector<int> guides;  ///< One for each stroke.
};

/// Regions that hold the `seeds` and only cells that are `free`, with few strokes. Guides are given up in the order of
/// their `worth`, the least first. A region that touches itself in a point is left out.
std::vector<Region> regions_about(const Arrangement& arrangement, std::span<const int> seeds,
                                  const std::function<bool(int cell)>& is_free, std::span<const double> worth);

}  // namespace trueup::history
