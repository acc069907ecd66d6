#pragma once

#include <cstdint>

#include "segment/partition.hpp"

namespace trueup {

/// Some triangles as one face, and what they would cost.
struct Proposal {
  Explanation face;
  double cost = INFINITY;
  double misfit = 0;  ///< The triangles' share of that.
};

/// How widely to look for a surface.
enum class Search : std::uint8_t {
  near,  ///< From the given starts, their simpler kin, and about the neighbours' axes.
  wide,  ///< Every type too, with no start.
};

/// The cheapest primitive for some sorted triangles. None if none comes near them.
Proposal explain(const Partition& partition, const Cost& cost, std::span<const int> triangles,
                 std::span<const Primitive> starts, Search search);

}  // namespace trueup
