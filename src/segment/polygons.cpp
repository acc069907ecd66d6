#include "segment/polygons.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/refine.hpp"
#include "segment/evidence.hpp"
#include "segment/seed_fit.hpp"

namespace trueup {
namespace {

constexpr size_t kFewestSides = 4;

/// Two creases of one polygon differ by less than this share.
constexpr double kSameAngle = 0.03;

bool contains(const std::vector<int>& facets, int f) { return std::ranges::find(facets, f) != facets.end(); }

/// Whether the facet beyond a crease of the polygon lies within the next side.
bool is_next_side(const Regions& regions, const Region& region, const Axis& axis, double step,
                  const Facet::Link& crease, double tolerance) {
  const Facet& facet = regions.facet(crease.facet);
  const Vec3& start = regions.graph.start_of(crease);
  const Vec3& end = regions.graph.end_of(crease);
  if (largest_distance(region.surface, std::array{start, end, mix(start, end, 0.5)}) > tolerance) return false;
  const Vec3 on_crease = mix(start, end, 0.5);
  const Vec3 out = reject(on_crease - axis.origin, axis.direction);
  const double turn = dot(cross(out, facet.centroid - on_crease), axis.direction) > 0 ? step : -step;
  const Vec3 middle = normalized(rotated(out, axis.direction, turn / 2));
  const Vec3 normal = region.outward_normal(on_crease);
  const double lean = dot(normal, axis.direction);
  const Vec3 side_normal =
      normalized(dot(normal, normalized(out)) * middle + lean * std::cos(step / 2) * axis.direction);
  return dot(side_normal, facet.normal) > std::cos(step / 4) && std::ranges::all_of(facet.vertices, [&](int v) {
           const Vec3& point = regions.graph.mesh.vertices[v];
           return std::abs(dot(point - on_crease, side_normal)) <= tolerance &&
                  offset_from(region.surface, point).distance <= tolerance;
         });
}

/// The angle about the axis from one side to the next, made a whole fraction of a turn.
double polygon_step(const Regions& regions, const Region& region, const Axis& axis) {
  std::vector<double> steps;
  for (const int f : region.facets)
    for (const Facet::Link& link : regions.facet(f).links)
      if (steps.size() < 64 && contains(region.facets, link.facet))
        steps.push_back(angle_between(reject(regions.facet(f).normal, axis.direction),
                                      reject(regions.facet(link.facet).normal, axis.direction)));
  return steps.empty() ? coarseness(regions.graph, region).step : kTurn / std::round(kTurn / quantile(steps, 0.5));
}

void add_sides(const Regions& regions, Region& region, double tolerance) {
  for (bool grew = true; grew;) {
    const auto axis = axis_of(region.surface);
    if (!axis) return;
    const double step = polygon_step(regions, region, *axis);
    const size_t before = region.facets.size();
    for (size_t i = 0; i < region.facets.size(); ++i)
      for (const Facet::Link& link : regions.facet(region.facets[i]).links)
        if (regions.is_free(link.facet) && regions.is_smooth(link) && !contains(region.facets, link.facet) &&
            is_next_side(regions, region, *axis, step, link, tolerance))
          region.facets.push_back(link.facet);
    grew = region.facets.size() > before;
    for (size_t i = before; i < region.facets.size(); ++i)
      region.on_chords =
          region.on_chords || vertex_error(regions.graph, region.surface, region.facets[i]) > kNearlyExact * tolerance;
    if (grew && region.facets.size() > kFewestSides)
      region.surface = refine(region.surface, support_of(regions, region), regions.tolerances.noise);
  }
}

void claim_polygon_at(Regions& regions, int f, double tolerance) {
  const auto& links = regions.facet(f).links;
  const auto is_crease = [&](const Facet::Link& link) {
    return regions.is_free(link.facet) && regions.is_smooth(link);
  };
  for (size_t i = 0; i < links.size(); ++i)
    for (size_t j = 0; j < i && is_crease(links[i]); ++j) {
      const auto surface =
          is_crease(links[j]) ? polygon_around(regions.graph, f, links[i], links[j], regions.tolerances.size, tolerance)
                              : std::nullopt;
      auto region = surface ? region_on(regions, *surface, {links[i].facet, f, links[j].facet}) : std::nullopt;
      const auto axis = region ? axis_of(region->surface) : std::nullopt;
      if (!region || !axis) continue;
      const double step = polygon_step(regions, *region, *axis);
      if (kTurn / step + 0.25 < regions.tolerances.round_sides() ||
          !is_next_side(regions, *region, *axis, step, links[i], tolerance) ||
          !is_next_side(regions, *region, *axis, step, links[j], tolerance))
        continue;
      region->on_chords = true;
      add_sides(regions, *region, tolerance);
      region->on_chords =
          largest_distance(region->surface, regions.graph.points_of(region->facets)) > kNearlyExact * tolerance;
      if (region->facets.size() < kFewestSides) continue;
      regions.claim(std::move(*region));
      return;
    }
}

}  // namespace

std::optional<Primitive> polygon_around(const FacetGraph& graph, int facet, const Facet::Link& left,
                                        const Facet::Link& right, double size, double tolerance) {
  if (!(std::abs(left.angle / right.angle - 1) <= kSameAngle)) return std::nullopt;
  const Vec3 left_mirror = normalized(graph.facets[left.facet].normal - graph.facets[facet].normal);
  const Vec3 right_mirror = normalized(graph.facets[right.facet].normal - graph.facets[facet].normal);
  const Vec3 direction = normalized(cross(left_mirror, right_mirror));
  const Vec3 along_left = cross(direction, left_mirror);
  const double reach = dot(graph.start_of(right) - graph.start_of(left), right_mirror) / dot(along_left, right_mirror);
  if (!(std::abs(reach) < size)) return std::nullopt;
  const Axis axis{graph.start_of(left) + reach * along_left, direction};
  const std::array points{graph.start_of(left), graph.end_of(left), graph.start_of(right), graph.end_of(right)};
  for (const Primitive& surface : {Primitive(fit_cylinder(points, axis)), Primitive(fit_cone(points, axis))})
    if (largest_distance(surface, points) <= tolerance) return surface;
  return std::nullopt;
}

std::vector<Vec3> support_of(const Regions& regions, const Region& region) {
  if (!region.on_chords) return regions.graph.points_of(region.facets);
  std::vector<int> members = region.facets;
  std::sort(members.begin(), members.end());
  std::vector<Vec3> points;
  for (const int f : members)
    for (const Facet::Link& link : regions.facet(f).links)
      if (link.facet > f && std::ranges::binary_search(members, link.facet))
        points.insert(points.end(), {regions.graph.start_of(link), regions.graph.end_of(link)});
  return points;
}

void flatten_polygons(Regions& regions, int min_sides) {
  for (const int r : regions.largest_first()) {
    if (!is_ruled(regions.all[r].surface) || kTurn / coarseness(regions.graph, regions.all[r]).step + 0.25 >= min_sides)
      continue;
    const std::vector<int> sides = regions.all[r].facets;
    regions.release(r);
    for (const int f : sides) regions.claim({regions.facet(f).plane(), 1, {f}});
  }
}

void complete_cut_polygons(Regions& regions, double tolerance) {
  constexpr size_t kMostLinks = 40;
  for (const int r : regions.largest_first()) {
    if (!is_ruled(regions.all[r].surface)) continue;
    Region region = regions.all[r];
    add_sides(regions, region, tolerance);
    regions.replace(r, std::move(region));
  }
  for (const int f : regions.free_facets())
    if (regions.is_free(f) && regions.facet(f).vertices.size() > 3 && regions.facet(f).links.size() <= kMostLinks)
      claim_polygon_at(regions, f, tolerance);
}

}  // namespace trueup
