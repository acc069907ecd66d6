#pragma once

#include <optional>
#include <span>

#include "segment/regions.hpp"

namespace trueup {

enum class Shape { cylinder, cone, sphere, torus };

struct SeedFit {
  Primitive surface;
  double error = INFINITY;  ///< The largest distance of a vertex.
};

/// The surface of one shape that comes nearest to a few facets' vertices. It needs no start.
SeedFit fit_seed(const FacetGraph& graph, std::span<const int> facets, Shape shape, double noise);

/// The region of these facets on this surface, if they all face the same way along it.
std::optional<Region> region_on(const Regions& regions, const Primitive& surface, std::vector<int> facets);

}  // namespace trueup
