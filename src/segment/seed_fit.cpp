#include "segment/seed_fit.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/refine.hpp"
#include "segment/evidence.hpp"

namespace trueup {
namespace {

/// The directions in which the facets' normals spread about `centre`, least first.
Eigenpairs normal_spread(const FacetGraph& graph, std::span<const int> facets, const Vec3& centre) {
  Matrix3 spread;
  for (const int f : facets) {
    const Facet& facet = graph.facets[f];
    spread.add_outer(facet.area * (facet.normal - centre), facet.normal - centre);
  }
  return eigenpairs(spread);
}

Vec3 mean_normal(const FacetGraph& graph, std::span<const int> facets) {
  Vec3 sum;
  double area = 0;
  for (const int f : facets) {
    sum += graph.facets[f].area * graph.facets[f].normal;
    area += graph.facets[f].area;
  }
  return sum / area;
}

/// The axes of circles through three vertices in a row on the seed's border, the straightest rows first.
/// A band whose two rims are divided differently shows its axis in no other way.
std::vector<Axis> rim_axes(const FacetGraph& graph, std::span<const int> facets) {
  constexpr size_t kMost = 3;
  const SurfaceMesh& mesh = graph.mesh;
  std::vector<int> border;
  for (const int f : facets)
    for (const int t : graph.facets[f].triangles)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (mesh.twins[h] == kNone || std::ranges::find(facets, graph.facet_of[mesh.across(h)]) == facets.end())
          border.push_back(h);
  std::vector<std::pair<double, Axis>> circles;
  for (const int in : border)
    for (const int out : border) {
      if (mesh.to(in) != mesh.from(out)) continue;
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
std::vector<Axis> revolution_axes(const FacetGraph& graph, std::span<const int> facets) {
  std::vector<Axis> exact;
  std::vector<Axis> central;
  for (const int f : facets) {
    const auto [a, b, c] = graph.mesh.corners(graph.facets[f].triangles[0]);
    if (const auto line = circle_axis(a, b, c)) exact.push_back(*line);
    central.push_back({graph.facets[f].centroid, graph.facets[f].normal});
  }
  const auto first = axes_meeting(exact);
  const auto second = axes_meeting(central);
  return {first[0], first[1], second[0], second[1]};
}

std::vector<Primitive> starts_for(const FacetGraph& graph, std::span<const int> facets, std::span<const Vec3> points,
                                  Shape shape) {
  std::vector<Primitive> starts;
  const auto offer = [&](const auto& surface) {
    if (surface) starts.emplace_back(*surface);
  };
  switch (shape) {
    case Shape::sphere:
      offer(fit_sphere(points));
      break;
    case Shape::cylinder:
      offer(fit_cylinder(points, normal_spread(graph, facets, {}).vectors[0]));
      for (const Axis& rim : rim_axes(graph, facets)) offer(fit_cylinder(points, rim.direction));
      break;
    case Shape::cone:
      for (const Vec3& centre : {mean_normal(graph, facets), Vec3{}})
        if (const auto axis = locate_axis(points, normal_spread(graph, facets, centre).vectors[0]))
          starts.emplace_back(fit_cone(points, *axis));
      for (const Axis& rim : rim_axes(graph, facets)) starts.emplace_back(fit_cone(points, rim));
      break;
    case Shape::torus:
      for (const Axis& axis : revolution_axes(graph, facets)) offer(fit_torus(points, axis));
      for (const Axis& rim : rim_axes(graph, facets)) offer(fit_torus(points, rim));
      break;
  }
  return starts;
}

}  // namespace

SeedFit fit_seed(const FacetGraph& graph, std::span<const int> facets, Shape shape, double noise) {
  const std::vector<Vec3> points = graph.points_of(facets);
  std::vector<SeedFit> starts;
  for (const Primitive& start : starts_for(graph, facets, points, shape))
    starts.push_back({start, largest_distance(start, points)});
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
