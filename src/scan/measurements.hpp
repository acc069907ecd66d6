#pragma once

#include "model/support.hpp"
#include "scan/regions.hpp"

namespace trueup::scan {

/// The input's own points, and the vertices of the scan's mesh that they count towards.
struct Measurements {
  std::span<const Vec3> points;
  std::vector<int> vertex_of;  ///< kNone for a stray.
};

/// By region: all the measured points that lie on it, clear of its rounded edges, and how far their noise lets it move.
/// The loss is a truncated square: points beyond the limit are left out, and the rest are fitted by least squares.
Support support_of(const Regions& regions, const Measurements& measurements);

}  // namespace trueup::scan
