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
  /// The k at which `b` follows `a`, or kNone.
  int find(int a, int b) const {
    for (int k = 0; k < count; ++k)
      if (ring[k] == a) return after(k) == b ? k : kNone;
    return kNone;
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
