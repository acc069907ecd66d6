#pragma once

#include <vector>

#include "geometry/primitive_ops.hpp"
#include "segment/facets.hpp"
#include "segment/tolerances.hpp"

namespace trueup {

/// Facets and the surface that explains them.
struct Region {
  Primitive surface;
  double sense = 1;  ///< -1 where the surface's normal points into the material.
  std::vector<int> facets;
  bool on_chords = false;  ///< A polygon that was cut: some vertices lie on its sides, not on the surface.

  bool proven = false;  ///< Many facets fit it to the last digit, whatever joined them later.

  Vec3 outward_normal(const Vec3& point) const { return sense * offset_from(surface, point).normal; }
};

/// The state of a segmentation: which facets are explained, and by what.
struct Regions {
  const FacetGraph& graph;
  const Tolerances& tolerances;
  std::vector<Region> all;  ///< One that was given up stays, with no facets.
  std::vector<int> owner;   ///< By facet: its region, or kNone.

  Regions(const FacetGraph& facets, const Tolerances& limits)
      : graph(facets), tolerances(limits), owner(facets.facets.size(), kNone) {}

  const Facet& facet(int f) const { return graph.facets[f]; }
  bool is_free(int f) const { return owner[f] == kNone; }
  bool is_smooth(const Facet::Link& link) const { return link.angle < tolerances.widest_step; }

  /// The normal at a point of a facet: its region's, or its own if it has none.
  Vec3 outward_normal(int f, const Vec3& point) const {
    return is_free(f) ? facet(f).normal : all[owner[f]].outward_normal(point);
  }

  std::vector<int> free_facets() const;
  /// The other regions that border on region `r`.
  std::vector<int> neighbours_of(int r) const;
  /// The regions that have facets, those with the most first.
  std::vector<int> largest_first() const;

  int claim(Region region);
  void replace(int r, Region region);
  void add(int r, int f);
  void release(int r);
};

}  // namespace trueup
