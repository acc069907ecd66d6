#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "geometry/surface_mesh.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

/// A connected set of coplanar triangles: a whole planar face, or one flat piece of a curved one.
struct Facet {
  struct Link {
    int facet = 0;
    int half_edge = 0;  ///< The longest of this facet's on the shared border.
    double length = 0;
    double angle = 0;  ///< Between the two normals.
  };

  std::vector<int> triangles;
  std::vector<int> vertices;  ///< Only its corners, if it is convex and has few.
  std::vector<Link> links;
  Vec3 normal;
  Vec3 centroid;  ///< That of its largest triangle if it has many corners, so that it lies on the facet.
  double area = 0;
  double width = 0;  ///< Its area over its longest edge; twice that for a triangle.

  Plane plane() const { return {centroid, normal}; }
};

struct FacetGraph {
  const SurfaceMesh& mesh;
  std::vector<Facet> facets;
  std::vector<int> facet_of;  ///< By triangle.

  std::vector<int> vertices_of(std::span<const int> some) const;
  std::vector<Vec3> points_of(std::span<const int> some) const;
  const Vec3& start_of(const Facet::Link& link) const { return mesh.vertices[mesh.from(link.half_edge)]; }
  const Vec3& end_of(const Facet::Link& link) const { return mesh.vertices[mesh.to(link.half_edge)]; }

  /// Splits `some` into the sets that are connected by links for which `joins(facet, link)` holds.
  std::vector<std::vector<int>> components(std::vector<int> some, const auto& joins) const;
  std::vector<std::vector<int>> components(std::vector<int> some) const {
    return components(std::move(some), [](int, const Facet::Link&) { return true; });
  }
};

FacetGraph find_facets(const SurfaceMesh& mesh, double noise);

std::vector<std::vector<int>> FacetGraph::components(std::vector<int> some, const auto& joins) const {
  std::sort(some.begin(), some.end());
  std::vector<bool> seen(some.size());
  std::vector<std::vector<int>> all;
  for (size_t i = 0; i < some.size(); ++i) {
    if (seen[i]) continue;
    seen[i] = true;
    std::vector<int>& component = all.emplace_back(1, some[i]);
    for (size_t k = 0; k < component.size(); ++k)
      for (const Facet::Link& link : facets[component[k]].links) {
        const auto at = std::lower_bound(some.begin(), some.end(), link.facet);
        if (at == some.end() || *at != link.facet || seen[at - some.begin()] || !joins(component[k], link)) continue;
        seen[at - some.begin()] = true;
        component.push_back(link.facet);
      }
  }
  return all;
}

}  // namespace trueup
