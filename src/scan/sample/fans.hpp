#pragma once

#include <cstdint>

#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// A sample's Delaunay neighbours in its tangent plane, anticlockwise about its normal. kNone stands for a gap.
struct Fan {
  static constexpr int kMost = 14;
  std::array<int, kMost> ring{};
  int count = 0;
  uint32_t agreed = 0;  ///< A bit for each triangle with `ring[k]` and the next that their fans have as well.

  int after(int k) const { return ring[k + 1 == count ? 0 : k + 1]; }
  bool is_agreed(int k) const { return (agreed >> static_cast<unsigned>(k) & 1U) != 0; }
  int before(int k) const { return ring[k == 0 ? count - 1 : k - 1]; }

  /// Where a neighbour stands in the ring, or kNone.
  int place_of(int neighbour) const {
    constexpr int kUsual = 8;
    int place = kNone;
    // These are compared at once, where a search would stop at a place that cannot be foretold.
    for (int k = 0; k < kUsual; ++k) place += (k + 1) & -static_cast<int>((ring[k] == neighbour) & (k < count));
    for (int k = kUsual; k < count; ++k) place = ring[k] == neighbour ? k : place;
    return place;
  }

  /// Whether `b` follows `a`, or if that will do, comes just before it.
  bool has(int a, int b, bool either_way = false) const {
    const int k = place_of(a);
    return k != kNone && (after(k) == b) + (either_way && before(k) == b) > 0;
  }
};

struct Fans {
  std::vector<Fan> of;  ///< By sample.
  std::vector<Vec3> normals;
};

/// Each sample's fan, from its Voronoi cell restricted to its tangent plane (Boltcheva and Lévy). Fans that share
/// triangles are turned to the same side, so the orientation follows the surface and never crosses a thin wall.
Fans find_fans(const Regions& regions);

}  // namespace trueup::scan
