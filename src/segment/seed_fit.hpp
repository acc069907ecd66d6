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

/// What a fit with no start needs to know of a few flat pieces.
struct Seed {
  struct Piece {
    Axis normal;  ///< From its centroid.
    double area = 0;
    std::array<Vec3, 3> triangle;  ///< One of its own.
  };

  std::vector<Piece> pieces;
  std::vector<Vec3> points;
  std::vector<Axis> rims;  ///< The axes of circles that its border may run along.
};

Seed seed_of(const FacetGraph& graph, std::span<const int> facets);
/// Of a sample of some sorted triangles, with its vertices.
Seed seed_of(const SurfaceMesh& mesh, std::span<const int> sample, std::span<const int> triangles,
             std::vector<Vec3> points);

/// The surface of one shape that comes nearest to a seed's points.
SeedFit fit_seed(const Seed& seed, Shape shape, double noise);

/// The region of these facets on this surface, if they all face the same way along it.
std::optional<Region> region_on(const Regions& regions, const Primitive& surface, std::vector<int> facets);

}  // namespace trueup
