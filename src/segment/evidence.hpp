#pragma once

#include <cstdint>

#include "segment/habits.hpp"
#include "segment/regions.hpp"

namespace trueup {

/// Whether a fit gave a surface at all, and one whose radii are under `largest`.
bool has_radii_below(const Primitive& surface, double largest);

/// The largest distance of a facet's vertices from a surface. It gives up once over `enough`.
double vertex_error(const FacetGraph& graph, const Primitive& surface, int facet, double enough = INFINITY);

/// The distance from a surface that `share` of the points do not exceed. Needs at least one.
double distance_quantile(const Primitive& surface, std::span<const Vec3> points, double share);

/// Whether a facet faces the way that the region's surface does, as a chord of it would.
bool faces_along(const Regions& regions, const Region& region, int facet);

Coarseness coarseness(const FacetGraph& graph, const Primitive& surface, int facet);
/// That of a region's usual full facet.
Coarseness coarseness(const FacetGraph& graph, const Region& region);
/// That of the coarsest curved region. With none, that of a usual export.
Coarseness coarseness(const Regions& regions);

enum class Evidence : std::uint8_t {
  none,     ///< No valid surface, or a polygon.
  fitted,   ///< So few vertices that some such surface fits whatever the design.
  likely,   ///< Symmetry alone could make it fit; or it is coarse enough to be a polygon.
  certain,  ///< More vertices agree than chance or symmetry can explain.
};

/// `points` are the region's.
Evidence evidence_for(const Regions& regions, const Region& region, std::span<const Vec3> points);

inline Evidence evidence_for(const Regions& regions, const Region& region) {
  return evidence_for(regions, region, regions.graph.points_of(region.facets));
}

/// Whether many of the region's vertices lie on its surface to the last digit.
bool is_exact(const Regions& regions, const Region& region);

/// In noises: how far a vertex may lie from an exact region's surface and still be called exact.
constexpr double kNearlyExact = 5;

/// Whether the free facets along much of a region's border miss its surface by little more than `error`.
/// A true face ends where the next vertices are far off; a free-form face drifts away by degrees.
bool drifts_off(const Regions& regions, const Region& region, double error);

/// Whether a cylinder or cone goes so far around, and is so long, that no free-form face would follow it.
bool is_broad(const Regions& regions, const Region& region);

/// Whether a region only happens to fit a piece of a free-form face, judged by its own errors.
bool is_chance_fit(const Regions& regions, const Region& region);

/// The number of distinct circles about an axis on which points lie.
int count_rings(std::span<const Vec3> points, const Axis& axis, double tolerance);

/// Whether the surfaces on the two sides of a link run into each other with no crease.
bool is_tangent(const Regions& regions, const Region& region, int facet, const Facet::Link& link);

/// The number of other faces that a region runs into with no crease.
int count_tangent_neighbours(const Regions& regions, const Region& region);

}  // namespace trueup
