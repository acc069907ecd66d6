#pragma once

#include <algorithm>
#include <memory_resource>
#include <ranges>
#include <span>
#include <vector>

#include "geometry/surface_mesh.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

#pragma pack(push, 4)
/// A span in 12 bytes. Facets are most of a fine mesh's memory.
template <class T>
class ShortSpan : public std::ranges::view_interface<ShortSpan<T>> {
 public:
  ShortSpan() = default;
  ShortSpan(const T* first, int count) : first_(first), count_(count) {}

  const T* begin() const { return first_; }
  const T* end() const { return first_ + count_; }
  size_t size() const { return count_; }

 private:
  const T* first_ = nullptr;
  int count_ = 0;
};
#pragma pack(pop)

/// A connected set of coplanar triangles: a whole planar face, or one flat piece of a curved one.
struct Facet {
  struct Link {
    int facet = 0;
    int half_edge = 0;  ///< The longest of this facet's on the shared border.
    float length = 0;
    float angle = 0;  ///< Between the two normals.
  };

  ShortSpan<int> triangles;
  ShortSpan<int> vertices;  ///< Only its corners, if it is convex and has few.
  ShortSpan<Link> links;
  float width = 0;  ///< Its area over its longest edge; twice that for a triangle.
  Vec3 normal;
  Vec3 centroid;  ///< That of its largest triangle if it has many corners, so that it lies on the facet.
  double area = 0;

  Plane plane() const { return {centroid, normal}; }
};

struct FacetGraph {
  const SurfaceMesh& mesh;
  std::vector<Facet> facets;
  std::vector<int> facet_of;  ///< By triangle.
  /// Hold the facets' lists, one for each thread that makes them. A fine mesh has millions of them, and each is short.
  std::vector<std::pmr::monotonic_buffer_resource> lists;

  /// Whether so many facets are quicker to mark among all than to sort.
  bool is_large(size_t count) const { return count > 256 && 64 * count > facets.size(); }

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

/// Some facets in rising order, and where each stands among them.
class FacetSet {
 public:
  FacetSet(const FacetGraph& graph, std::vector<int> facets);

  const std::vector<int>& members() const { return members_; }
  bool contains(int facet) const { return place_of(facet) != kNone; }
  int place_of(int facet) const {
    if (!places_.empty()) return places_[facet];
    const auto at = std::ranges::lower_bound(members_, facet);
    return at == members_.end() || *at != facet ? kNone : static_cast<int>(at - members_.begin());
  }

 private:
  std::vector<int> members_;
  std::vector<int> places_;  ///< By facet, for a large set.
};

FacetGraph find_facets(const SurfaceMesh& mesh, double noise);

std::vector<std::vector<int>> FacetGraph::components(std::vector<int> some, const auto& joins) const {
  const FacetSet set(*this, std::move(some));
  std::vector<bool> seen(set.members().size());
  std::vector<std::vector<int>> all;
  for (size_t i = 0; i < seen.size(); ++i) {
    if (seen[i]) continue;
    seen[i] = true;
    std::vector<int>& component = all.emplace_back(1, set.members()[i]);
    for (size_t k = 0; k < component.size(); ++k)
      for (const Facet::Link& link : facets[component[k]].links) {
        const int place = set.place_of(link.facet);
        if (place == kNone || seen[place] || !joins(component[k], link)) continue;
        seen[place] = true;
        component.push_back(link.facet);
      }
  }
  return all;
}

}  // namespace trueup
