#include "segment/evidence.hpp"

#include <map>
#include <set>

#include "geometry/direct_fit.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

/// A facet of a doubly curved face tilts by more than half its step at its corners.
constexpr double kTiltPerStep = 0.56;
/// In sizes. A larger radius is a plane's noise.
constexpr double kLargestRadius = 1e3;
/// In noises. A curved face must be at least this far from flat.
constexpr double kLeastBulge = 10;
/// Coordinates closer than this many noises are the same.
constexpr double kSameLevel = 8;
/// A crease of less than this share of a facet's tilt is none.
constexpr double kTangentShare = 0.06;
constexpr Coarseness kUsualExport{15 * kDegree, 1e-3};

int count_levels(std::vector<double> values, double gap) {
  std::sort(values.begin(), values.end());
  int levels = 0;
  double last = -INFINITY;
  for (const double value : values)
    if (value - last > gap) {
      ++levels;
      last = value;
    }
  return levels;
}

/// The number of distinct angles at which points lie about an axis, or any from `enough` up.
int count_meridians(std::span<const Vec3> points, const Axis& axis, double tolerance, int enough) {
  constexpr size_t kFirstLooks = 16;
  const Frame frame = Frame::about(axis.origin, axis.direction);
  const double least_radius = square(kSameLevel) * tolerance;
  const auto radius_at = [](const Vec3& p) { return std::sqrt(p.x * p.x + p.y * p.y); };
  double nearest = INFINITY;
  for (const Vec3& point : points)
    if (const double radius = radius_at(frame.local(point)); radius > least_radius) nearest = std::min(nearest, radius);
  const auto count_among = [&](size_t stride) {
    std::vector<double> angles;
    for (size_t i = 0; i < points.size(); i += stride)
      if (const Vec3 p = frame.local(points[i]); radius_at(p) > least_radius)
        angles.push_back(wrapped(std::atan2(p.y, p.x), 1));  // designs put no meridian at one radian
    return count_levels(std::move(angles), kSameLevel * tolerance / nearest);
  };
  const size_t stride = points.size() / kFirstLooks;
  return stride > 1 && count_among(stride) >= enough ? enough : count_among(1);
}

/// Whether the region's triangles surround more than `count` of its facets' corners.
bool has_inner_vertices(const FacetGraph& graph, const Region& region, size_t count) {
  const SurfaceMesh& mesh = graph.mesh;
  const FacetSet members(graph, region.facets);
  const auto is_inner = [&](int start) {
    for (int h = mesh.next_spoke(start); h != start; h = mesh.next_spoke(h))
      if (h == kNone || !members.contains(graph.facet_of[h / 3])) return false;
    return true;
  };
  std::set<int> inner;
  for (const int f : members.members())
    for (const int t : graph.facets[f].triangles)
      for (int h = 3 * t; h < 3 * t + 3; ++h)
        if (std::ranges::binary_search(graph.facets[f].vertices, mesh.from(h)) && is_inner(h) &&
            inner.insert(mesh.from(h)).second && inner.size() > count)
          return true;
  return false;
}

/// A long cylinder between two narrow cones lies on a torus too, but no tessellator would divide one so.
bool has_even_rings(const Regions& regions, const Region& region) {
  constexpr double kMostUneven = 3;
  const auto& torus = std::get<Torus>(region.surface);
  std::vector<double> heights;
  for (const int f : region.facets) {
    const Axis axis{torus.origin, torus.axis};
    const auto profile = [&](int v) {
      const Vec3& p = regions.graph.mesh.vertices[v];
      return Vec2{axis.distance(p), dot(p - axis.origin, axis.direction)};
    };
    double height = 0;
    for (const int v : regions.facet(f).vertices)
      height = std::max(height, norm(profile(v) - profile(regions.facet(f).vertices[0])));
    if (height > kSameLevel * regions.tolerances.noise) heights.push_back(height);
  }
  return !heights.empty() && quantile(heights, 0.9) < kMostUneven * quantile(heights, 0.1);
}

Evidence ruled_evidence(const Regions& regions, const Region& region, std::span<const Vec3> points, const Axis& axis) {
  const double sides = kTurn / coarseness(regions.graph, region).step + 0.25;

  const int rulings = count_meridians(points, axis, regions.tolerances.noise, 5);
  // An apex counts for three: it is a vertex that lies at one known point.
  const bool pointed = std::ranges::any_of(
      points, [&](const Vec3& p) { return axis.distance(p) < kSameLevel * regions.tolerances.noise; });
  const int spare = count_of(points) - (std::holds_alternative<Cone>(region.surface) ? 6 : 5) + (pointed ? 2 : 0);
  if (rulings < 4 || spare < 2) return Evidence::fitted;
  if (rulings < 5 || spare < 3) return Evidence::likely;
  return sides >= regions.tolerances.round_sides() ? Evidence::certain : Evidence::likely;
}

/// Whether a sphere's or torus's facets span so much that they are more likely chamfers.
bool is_coarse_blend(const Regions& regions, const Region& region) {
  constexpr double kCoarseBlend = 36 * kDegree;
  return coarseness(regions.graph, region).step > kCoarseBlend;
}

}  // namespace

bool has_radii_below(const Primitive& surface, double largest) {
  const auto in_range = [&](double radius) { return radius > 0 && radius < largest; };
  if (const auto* torus = std::get_if<Torus>(&surface); torus && !in_range(std::abs(torus->major_radius))) return false;
  if (const auto* cone = std::get_if<Cone>(&surface); cone && !(cone->half_angle > 0)) return false;
  return is_plane(surface) || in_range(radius_of(surface));
}

double vertex_error(const FacetGraph& graph, const Primitive& surface, int facet, double enough) {
  double error = 0;
  for (const int v : graph.facets[facet].vertices) {
    const double distance = distance_to(surface, graph.mesh.vertices[v]);
    if (std::isnan(distance)) return INFINITY;
    error = std::max(error, distance);
    if (error > enough) break;
  }
  return error;
}

double distance_quantile(const Primitive& surface, std::span<const Vec3> points, double share) {
  std::vector<double> distances;
  distances.reserve(points.size());
  for (const Vec3& point : points) distances.push_back(distance_to(surface, point));
  return quantile(std::move(distances), share);
}

bool faces_along(const Regions& regions, const Region& region, int facet) {
  const Facet& flat = regions.facet(facet);
  const double least = std::cos(kTiltPerStep * regions.tolerances.widest_step);
  const auto* cone = std::get_if<Cone>(&region.surface);
  const auto agrees = [&](const Vec3& point) {
    return dot(region.outward_normal(point), flat.normal) > least ||
           (cone != nullptr && norm(point - apex_of(*cone)) < flat.width / 4);
  };
  return dot(region.outward_normal(flat.centroid), flat.normal) > least &&
         std::ranges::all_of(flat.vertices, [&](int v) { return agrees(regions.graph.mesh.vertices[v]); });
}

Coarseness coarseness(const FacetGraph& graph, const Primitive& surface, int facet) {
  const Facet& flat = graph.facets[facet];
  Coarseness coarsest;
  for (const int t : flat.triangles) {
    const Coarseness one = coarseness_of(surface, graph.mesh.corners(t), flat.width / 4);
    coarsest = {std::max(coarsest.step, one.step), std::max(coarsest.sag, one.sag)};
  }
  return coarsest;
}

Coarseness coarseness(const FacetGraph& graph, const Region& region) {
  constexpr int kMostFacets = 64;
  constexpr double kFullFacet = 0.75;
  std::vector<double> steps;
  std::vector<double> sags;
  for (size_t i = 0; i < region.facets.size(); i += 1 + region.facets.size() / kMostFacets) {
    const Coarseness one = coarseness(graph, region.surface, region.facets[i]);
    steps.push_back(one.step);
    sags.push_back(one.sag);
  }
  return {quantile(std::move(steps), kFullFacet), quantile(std::move(sags), kFullFacet)};
}

Coarseness coarseness(const Regions& regions) {
  std::vector<Coarseness> each(regions.all.size());
  parallel_for(count_of(each), [&](int r) {
    const Region& region = regions.all[r];
    if (region.facets.size() >= 4 && !is_plane(region.surface)) each[r] = coarseness(regions.graph, region);
  });
  Coarseness coarsest;
  for (size_t r = 0; r < each.size(); ++r) {
    coarsest.sag = std::max(coarsest.sag, each[r].sag);
    if (is_ruled(regions.all[r].surface)) coarsest.step = std::max(coarsest.step, each[r].step);
  }
  return {coarsest.step > 0 ? coarsest.step : kUsualExport.step,
          coarsest.sag > 0 ? coarsest.sag : kUsualExport.sag * regions.tolerances.size};
}

int count_rings(std::span<const Vec3> points, const Axis& axis, double tolerance) {
  constexpr int kEnough = 8;
  std::vector<Vec2> rings;
  for (const Vec3& point : points) {
    const Vec2 ring{axis.distance(point), dot(point - axis.origin, axis.direction)};
    if (std::ranges::none_of(rings, [&](const Vec2& r) { return norm(r - ring) < kSameLevel * tolerance; }))
      rings.push_back(ring);
    if (count_of(rings) == kEnough) break;
  }
  return count_of(rings);
}

Evidence evidence_for(const Regions& regions, const Region& region, std::span<const Vec3> points) {
  const double noise = regions.tolerances.noise;
  if (region.facets.empty() || !has_radii_below(region.surface, kLargestRadius * regions.tolerances.size))
    return Evidence::none;
  const double bulge =
      region.facets.size() == 1 ? coarseness(regions.graph, region).sag : largest_distance(fit_plane(points), points);
  if (bulge < kLeastBulge * std::max(noise, largest_distance(region.surface, points))) return Evidence::none;

  const auto axis = axis_of(region.surface);
  // Chamfers on both ends of a bore lie on a torus, and bevelled polygons on a sphere.
  const bool coarse = !is_ruled(region.surface) && is_coarse_blend(regions, region);
  if (!axis) {  // any two circles about one axis lie on a sphere
    if (points.size() < 6) return Evidence::fitted;
    return has_inner_vertices(regions.graph, region, coarse ? 12 : 1) && points.size() >= 9 ? Evidence::certain
                                                                                            : Evidence::likely;
  }
  if (is_ruled(region.surface)) return ruled_evidence(regions, region, points, *axis);
  const int rings = count_rings(points, *axis, noise);  // and any three on a torus
  if (points.size() < 9 || rings < (coarse || (rings < 6 && !has_even_rings(regions, region)) ? 6 : 4))
    return Evidence::fitted;
  const bool many = points.size() >= 12 && count_meridians(points, *axis, noise, 3) >= 3;
  return many && has_inner_vertices(regions.graph, region, 1) ? Evidence::certain : Evidence::likely;
}

bool is_exact(const Regions& regions, const Region& region) {
  if (region.on_chords) return true;
  return distance_quantile(region.surface, regions.graph.points_of(region.facets), 0.45) <=
         regions.tolerances.noise / 4;
}

bool drifts_off(const Regions& regions, const Region& region, double error) {
  constexpr double kDrift = 12;
  constexpr double kDriftingShare = 0.1;
  double area = 0;
  const FacetSet set(regions.graph, region.facets);
  const std::vector<int>& members = set.members();
  double drifting = 0;
  double border = 0;
  for (const int f : members) area += regions.facet(f).area;
  for (const int f : members)
    for (const Facet::Link& link : regions.facet(f).links) {
      if (set.contains(link.facet)) continue;
      border += link.length;
      if (!regions.is_smooth(link) || !regions.is_free(link.facet)) continue;
      const double miss = vertex_error(regions.graph, region.surface, link.facet, kDrift * error);
      if (miss > regions.tolerances.noise && miss <= kDrift * error && faces_along(regions, region, link.facet))
        drifting += link.length;
    }
  // A long blend drifts off at its ends only, which are about as long as it is wide.
  return drifting > std::min(kDriftingShare * border, 1.5 * area / border);
}

bool is_broad(const Regions& regions, const Region& region) {
  constexpr double kBulgeOfSeventyDegrees = 0.11;
  constexpr size_t kFewestFacets = 6;
  const auto axis = axis_of(region.surface);
  if (!axis || !is_ruled(region.surface) || region.facets.size() < kFewestFacets) return false;
  const std::vector<Vec3> points = regions.graph.points_of(region.facets);
  const double radius = fit_cylinder(points, *axis).radius;
  double area = 0;
  for (const int f : region.facets) area += regions.facet(f).area;
  return area > square(radius) && largest_distance(fit_plane(points), points) > kBulgeOfSeventyDegrees * radius;
}

bool is_chance_fit(const Regions& regions, const Region& region) {
  const double error = distance_quantile(region.surface, regions.graph.points_of(region.facets), 0.9);
  return drifts_off(regions, region, error) && !is_broad(regions, region);
}

bool is_tangent(const Regions& regions, const Region& region, int facet, const Facet::Link& link) {
  const double narrowest = std::min(regions.facet(facet).width, regions.facet(link.facet).width);
  const double uncertainty = 4 * regions.tolerances.noise / narrowest;
  const double limit = kTangentShare * link.angle + std::min<double>(uncertainty, link.angle / 3);
  return std::ranges::all_of(std::array{regions.graph.start_of(link), regions.graph.end_of(link)}, [&](const Vec3& p) {
    return angle_between(region.outward_normal(p), regions.outward_normal(link.facet, p)) < limit;
  });
}

int count_tangent_neighbours(const Regions& regions, const Region& region) {
  const FacetSet set(regions.graph, region.facets);
  const std::vector<int>& members = set.members();
  constexpr double kLeastShare = 0.02;
  std::map<int, double> lengths;
  double border = 0;
  for (const int f : members)
    for (const Facet::Link& link : regions.facet(f).links) {
      if (set.contains(link.facet)) continue;
      border += link.length;
      if (regions.is_smooth(link) && is_tangent(regions, region, f, link))
        lengths[regions.is_free(link.facet) ? -1 - link.facet : regions.owner[link.facet]] += link.length;
    }
  return static_cast<int>(
      std::ranges::count_if(lengths, [&](const auto& entry) { return entry.second > kLeastShare * border; }));
}

}  // namespace trueup
