#pragma once

#include "part/support.hpp"
#include "scan/segment/regions.hpp"

namespace trueup::scan {

/// The input's own points, and the vertices of the scan's mesh that they count towards.
struct Measurements {
  std::span<const Vec3> points;
  std::vector<int> vertex_of;  ///< kNone for a stray.
  std::vector<int> region_of;  ///< That whose surface it lies on, or else its vertex's; kNone for a stray.
  std::vector<Vec3> shifts;    ///< By vertex: what takes the warp out of its points. May be empty.
};

/// `found` are the regions of the samples, and `regions` those of the mesh. Beside a thin wall the mesh may be wrong
/// where the samples' own labels are right, so a point that lies on a surface stays with it.
Measurements place_measurements(std::span<const Vec3> points, std::span<const int> sample_of_point,
                                const Regions& found, std::span<const int> sample_of_vertex, const Regions& regions);

/// By region: the share of its area that lies at the first `measured` vertices, which are no part of a closed gap.
std::vector<double> shares_seen(const Regions& regions, int measured);

/// By region: all the measured points that lie on it, clear of its rounded edges, and how far their noise lets it move.
/// The loss is a truncated square: points beyond the limit are left out, and the rest are fitted by least squares.
Support support_of(const Regions& regions, const Measurements& measurements);

}  // namespace trueup::scan
