#include "segment/seed_fit.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/refine.hpp"
#include "segment/evidence.hpp"

namespace trueup {
namespace {

/// The directions in which the normals spread about `centre`, least first.
Eigenpairs normal_spread(const Seed& seed, const Vec3& centre) {
  Matrix3 spread;
  for (const Seed::Piece& piece : seed.pieces)
    spread.add_outer(piece.area * (piece.normal.direction - centre), piece.normal.direction - centre);
  return eigenpairs(spread);
}

Vec3 mean_normal(const Seed& seed) {
  Vec3 sum;
  double area = 0;
  for (const Seed::Piece& piece : seed.pieces) {
    sum += piece.area * piece.normal.direction;
    area += piece.area;
  }
  return sum / area;
}

/// The axes of circles through three vertices in a row on the border, the straightest rows first.
/// A band whose two rims are divided differently shows its axis in no other way.
std::vector<Axis> rim_axes(const SurfaceMesh& mesh, std::span<const int> triangles, const auto& is_inside) {
  constexpr size_t kMost = 3;
  const auto is_border = [&](int h) { return mesh.twins[h] == kNone || !is_inside(mesh.across(h)); };
  std::vector<std::pair<double, Axis>> circles;
  for (const int t : triangles)
    for (int in = 3 * t; in < 3 * t + 3; ++in) {
      if (!is_border(in)) continue;
      int out = SurfaceMesh::next(in);
      while (!is_border(out)) out = SurfaceMesh::next(mesh.twins[out]);
      const Vec3& a = mesh.vertices[mesh.from(in)];
      const Vec3& b = mesh.vertices[mesh.to(in)];
      const Vec3& c = mesh.vertices[mesh.to(out)];
      if (const auto axis = circle_axis(a, b, c))
        circles.emplace_back(-dot(normalized(b - a), normalized(c - b)), *axis);
    }
  std::stable_sort(circles.begin(), circles.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<Axis> axes;
  for (size_t i = 0; i < std::min(kMost, circles.size()); ++i) axes.push_back(circles[i].second);
  return axes;
}

/// A triangle with an edge on a circle about the axis has a circumcircle whose own axis meets it exactly.
/// Irregular triangles do better with the normal at the centroid.
std::vector<Axis> revolution_axes(const Seed& seed) {
  std::vector<Axis> exact;
  std::vector<Axis> central;
  for (const Seed::Piece& piece : seed.pieces) {
    const auto& [a, b, c] = piece.triangle;
    if (const auto line = circle_axis(a, b, c)) exact.push_back(*line);
    central.push_back(piece.normal);
  }
  const auto first = axes_meeting(exact);
  const auto second = axes_meeting(central);
  return {first[0], first[1], second[0], second[1]};
}

std::vector<Primitive> starts_for(const Seed& seed, Shape shape) {
  const std::vector<Vec3>& points = seed.points;
  std::vector<Primitive> starts;
  const auto offer = [&](const auto& surface) {
    if (surface) starts.emplace_back(*surface);
  };
  switch (shape) {
    case Shape::sphere:
      offer(fit_sphere(points));
      break;
    case Shape::cylinder:
      offer(fit_cylinder(points, normal_spread(seed, {}).vectors[0]));
      for (const Axis& rim : seed.rims) offer(fit_cylinder(points, rim.direction));
      break;
    case Shape::cone:
      for (const Vec3& centre : {mean_normal(seed), Vec3{}})
        if (const auto axis = locate_axis(points, normal_spread(seed, centre).vectors[0]))
          starts.emplace_back(fit_cone(points, *axis));
      for (const Axis& rim : seed.rims) starts.emplace_back(fit_cone(points, rim));
      break;
    case Shape::torus:
      for (const Axis& axis : revolution_axes(seed)) offer(fit_torus(points, axis));
      for (const Axis& rim : seed.rims) offer(fit_torus(points, rim));
      break;
  }
  return starts;
}

}  // namespace

Seed seed_of(const FacetGraph& graph, std::span<const int> facets) {
  Seed seed{.points = graph.points_of(facets)};
  std::vector<int> triangles;
  for (const int f : facets) {
    const Facet& facet = graph.facets[f];
    seed.pieces.push_back({{facet.centroid, facet.normal}, facet.area, graph.mesh.corners(facet.triangles[0])});
    triangles.insert(triangles.end(), facet.triangles.begin(), facet.triangles.end());
  }
  seed.rims = rim_axes(graph.mesh, triangles,
                       [&](int t) { return std::ranges::find(facets, graph.facet_of[t]) != facets.end(); });
  return seed;
}

Seed seed_of(const SurfaceMesh& mesh, std::span<const int> sample, std::span<const int> triangles,
             std::vector<Vec3> points) {
  Seed seed{.points = std::move(points),
            .rims = rim_axes(mesh, sample, [&](int t) { return std::ranges::binary_search(triangles, t); })};
  for (const int t : sample) {
    const Vec3 area = mesh.area_vector(t);
    seed.pieces.push_back({{mean_of<Vec3>(mesh.corners(t)), normalized(area)}, norm(area), mesh.corners(t)});
  }
  return seed;
}

SeedFit fit_seed(const Seed& seed, Shape shape, double noise) {
  const std::vector<Vec3>& points = seed.points;
  std::vector<SeedFit> starts;
  for (const Primitive& start : starts_for(seed, shape)) starts.push_back({start, largest_distance(start, points)});
  std::ranges::stable_sort(starts, {}, &SeedFit::error);
  starts.resize(std::min<size_t>(starts.size(), shape == Shape::torus ? 2 : 1));
  SeedFit best;
  for (const SeedFit& start : starts) {
    if (best.error <= noise || !std::isfinite(start.error)) break;
    const Primitive surface = refine(start.surface, points, noise);
    if (const double error = largest_distance(surface, points); error < best.error) best = {surface, error};
  }
  return best;
}

std::optional<Region> region_on(const Regions& regions, const Primitive& surface, std::vector<int> facets) {
  const Facet& first = regions.facet(facets[0]);
  const double sense = dot(offset_from(surface, first.centroid).normal, first.normal) < 0 ? -1 : 1;
  Region region{surface, sense, std::move(facets)};
  if (!std::ranges::all_of(region.facets, [&](int f) { return faces_along(regions, region, f); })) return std::nullopt;
  return region;
}

}  // namespace trueup
