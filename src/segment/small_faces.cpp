#include "segment/small_faces.hpp"

#include <map>
#include <set>

#include "geometry/box_tree.hpp"
#include "geometry/direct_fit.hpp"
#include "geometry/refine.hpp"
#include "run/parallel.hpp"
#include "segment/choose.hpp"
#include "segment/grow.hpp"
#include "segment/seed_fit.hpp"

namespace trueup {
namespace {

/// A tessellator rounds the number of steps up, so a short arc's step can exceed a long one's by this much.
constexpr double kStepSlack = 1.2;
constexpr double kCoarsestFillet = 46 * kDegree;
constexpr size_t kMostFacetVertices = 8;

bool is_within(const Coarseness& one, const Coarseness& limit) {
  return one.step <= kStepSlack * limit.step && one.sag <= square(kStepSlack) * limit.sag;
}

/// The radii of the faces that are known, and how finely they are drawn. It takes in those claimed since it last
/// looked.
class KnownRadii {
 public:
  explicit KnownRadii(const Regions& regions) : regions_(regions) {}

  /// A tessellator that drew a smaller circle more finely did not draw this one.
  bool has_finer_and_smaller(const Coarseness& own) {
    catch_up();
    const auto above = finest_.lower_bound(2 * own.sag / (1 - std::cos(own.step / 2)));
    return above != finest_.begin() && kStepSlack * std::prev(above)->second < own.step;
  }

  /// One strip between equal creases may be a bevel, unless the part has other faces of its radius.
  bool has_radius_of(const Region& region, const Coarseness& own) {
    const auto* strip = std::get_if<Cylinder>(&region.surface);
    if (strip == nullptr) return false;
    catch_up();
    const double uncertainty = strip->radius * std::min(0.03, 2 * regions_.tolerances.noise / own.sag);
    const auto nearest = radii_.lower_bound(strip->radius - uncertainty);
    return nearest != radii_.end() && *nearest <= strip->radius + uncertainty;
  }

 private:
  void catch_up() {
    for (; seen_ < regions_.all.size(); ++seen_) {
      const Region& region = regions_.all[seen_];
      const bool is_cylinder = std::holds_alternative<Cylinder>(region.surface);
      if (is_cylinder || std::holds_alternative<Torus>(region.surface)) radii_.insert(radius_of(region.surface));
      if (is_cylinder && region.facets.size() > 3)
        add_step(radius_of(region.surface), coarseness(regions_.graph, region).step);
    }
  }

  void add_step(double radius, double step) {
    auto above = finest_.upper_bound(radius);
    if (above != finest_.begin() && std::prev(above)->second <= step) return;
    while (above != finest_.end() && above->second >= step) above = finest_.erase(above);
    finest_[radius] = step;
  }

  const Regions& regions_;
  size_t seen_ = 0;
  std::set<double> radii_;
  std::map<double, double> finest_;  ///< By radius: the least step of the cylinders up to it.
};

bool has_even_steps(const Regions& regions, const Region& region) {
  constexpr double kEven = 1.02;
  std::vector<double> steps;
  steps.reserve(region.facets.size());
  for (const int f : region.facets) steps.push_back(coarseness(regions.graph, region.surface, f).step);
  const auto [least, most] = std::ranges::minmax(steps);
  return most < kEven * least;
}

/// Whether the facets go on beyond the region with a crease like its own, as on a free-form face.
bool runs_on(const Regions& regions, const Region& region, double step) {
  for (const int f : region.facets)
    for (const Facet::Link& link : regions.facet(f).links)
      if (regions.is_free(link.facet) && link.angle < 2 * step &&
          regions.facet(link.facet).width < 3 * regions.facet(f).width &&
          std::ranges::find(region.facets, link.facet) == region.facets.end() && !is_tangent(regions, region, f, link))
        return true;
  return false;
}

bool is_credible(const Regions& regions, const Candidate& candidate, const Coarseness& part, KnownRadii& known) {
  const Region& region = candidate.region;
  if (is_chance_fit(regions, region)) return false;
  if (candidate.evidence == Evidence::certain) return true;
  const Coarseness own = coarseness(regions.graph, region);
  const int tangent = count_tangent_neighbours(regions, region);
  const bool usual = is_within(own, part);
  if (!is_ruled(region.surface)) return tangent >= 2 || (tangent == 1 && candidate.evidence == Evidence::likely);
  if (region.facets.size() == 1) return usual && tangent >= 2 && known.has_radius_of(region, own);
  if (own.step < kCoarsestFillet && (tangent >= 2 || (tangent == 1 && usual))) return true;
  if (runs_on(regions, region, own.step)) return false;
  if (candidate.evidence == Evidence::fitted) return usual && has_even_steps(regions, region);
  return usual || (own.sag <= kStepSlack * part.sag && !known.has_finer_and_smaller(own));
}

void offer(const Regions& regions, const Primitive& surface, const std::vector<int>& seed, double tolerance,
           std::vector<Candidate>& found) {
  if (largest_distance(surface, regions.graph.points_of(seed)) > tolerance) return;
  auto start = region_on(regions, surface, seed);
  if (!start) return;
  Candidate candidate{grow(regions, std::move(*start), tolerance)};
  candidate.evidence = evidence_for(regions, candidate.region);
  if (candidate.evidence != Evidence::none) found.push_back(std::move(candidate));
}

/// The cylinder through a strip's two long edges that is tangent to the neighbour across `link`.
std::optional<Cylinder> fillet_from(const Regions& regions, int f, const Facet::Link& link) {
  const Vec3& start = regions.graph.start_of(link);
  const Vec3 axis = normalized(regions.graph.end_of(link) - start);
  const Vec3 normal = normalized(reject(regions.outward_normal(link.facet, start), axis));
  Vec3 chord;
  for (const int v : regions.facet(f).vertices)
    if (const Vec3 across = reject(regions.graph.mesh.vertices[v] - start, axis); norm(across) > norm(chord))
      chord = across;
  const double to_centre = dot(chord, chord) / (2 * dot(chord, normal));
  if (!std::isfinite(to_centre)) return std::nullopt;
  return Cylinder{start + to_centre * normal, axis, std::abs(to_centre)};
}

/// Cylinders of one or two strips.
void offer_strips(const Regions& regions, int f, double tolerance, std::vector<Candidate>& found) {
  for (const Facet::Link& link : regions.facet(f).links) {
    if (!regions.is_smooth(link)) continue;
    if (const auto fillet = fillet_from(regions, f, link)) offer(regions, *fillet, {f}, tolerance, found);
    if (link.facet < f || !regions.is_free(link.facet) ||
        regions.facet(link.facet).vertices.size() > kMostFacetVertices)
      continue;
    const std::vector<int> pair{f, link.facet};
    const std::vector<Vec3> points = regions.graph.points_of(pair);
    const auto cylinder = fit_cylinder(points, normalized(regions.graph.end_of(link) - regions.graph.start_of(link)));
    if (cylinder && points.size() >= 5) offer(regions, *cylinder, pair, tolerance, found);
  }
}

/// Balls and bends with the radius of a fillet that runs into them.
void offer_blends(const Regions& regions, int f, double tolerance, std::vector<Candidate>& found) {
  for (const Facet::Link& link : regions.facet(f).links) {
    if (regions.is_free(link.facet) || !regions.is_smooth(link)) continue;
    const Primitive& neighbour = regions.all[regions.owner[link.facet]].surface;
    const Vec3& start = regions.graph.start_of(link);
    if (const auto* cylinder = std::get_if<Cylinder>(&neighbour))
      offer(regions, Sphere{Axis{cylinder->origin, cylinder->axis}.foot(start), cylinder->radius}, {f}, tolerance,
            found);
    if (const auto* torus = std::get_if<Torus>(&neighbour))
      offer(regions, Sphere{start - torus->radius * offset_from(*torus, start).normal, torus->radius}, {f}, tolerance,
            found);
  }
}

/// Claims free facets that lie on a surface found elsewhere: the pieces of an interrupted face.
int claim_known_surfaces(Regions& regions, const Coarseness& part, double tolerance) {
  std::vector<int> free = regions.free_facets();
  std::erase_if(free, [&](int f) { return regions.facet(f).vertices.size() > kMostFacetVertices; });
  std::vector<Box> corners(free.size());
  for (size_t i = 0; i < free.size(); ++i)
    corners[i].add(regions.graph.mesh.vertices[regions.facet(free[i]).vertices[0]]);
  const BoxTree tree(corners);
  int claimed = 0;
  for (const int r : regions.largest_first()) {
    const Region known{regions.all[r].surface, regions.all[r].sense};
    if (is_plane(known.surface) || regions.all[r].facets.size() < 3) continue;
    const Coarseness own = coarseness(regions.graph, regions.all[r]);
    const Coarseness limit{std::min(part.step, 1.5 * own.step), std::max(part.sag, own.sag)};
    std::vector<int> near;
    tree.search(
        [&](const Box& box) {
          return distance_to(known.surface, mix(box.low, box.high, 0.5)) <= box.diagonal() / 2 + tolerance;
        },
        [&](int i) { near.push_back(free[i]); });
    std::ranges::sort(near);
    std::vector<int> on_it;
    for (const int f : near)
      if (regions.is_free(f) && vertex_error(regions.graph, known.surface, f, tolerance) <= tolerance &&
          faces_along(regions, known, f) &&
          is_within(coarseness(regions.graph, known.surface, f), {std::max(limit.step, own.step), limit.sag}))
        on_it.push_back(f);
    for (std::vector<int>& piece : regions.graph.components(on_it)) {
      regions.claim({known.surface, known.sense, std::move(piece)});
      ++claimed;
    }
  }
  return claimed;
}

/// Its corners lie on many cones, but it is a chord of none.
bool is_rectangle(std::span<const Vec3> corners, double tolerance) {
  const Vec3 centre = mean_of(corners);
  return std::ranges::all_of(
      corners, [&](const Vec3& p) { return std::abs(norm(p - centre) - norm(corners[0] - centre)) < tolerance; });
}

/// A facet whose edge is a chord of a neighbour's circle is itself a chord of a surface about that axis.
int claim_coaxial(Regions& regions, const Coarseness& part, double tolerance) {
  int claimed = 0;
  for (const int f : regions.free_facets())
    for (const Facet::Link& link : regions.facet(f).links) {
      if (!regions.is_free(f) || regions.is_free(link.facet) || regions.facet(f).vertices.size() != 4) continue;
      const Primitive& neighbour = regions.all[regions.owner[link.facet]].surface;
      const auto axis = axis_of(neighbour);
      const std::array ends{regions.graph.start_of(link), regions.graph.end_of(link)};
      if (!axis || count_rings(ends, *axis, tolerance) > 1 ||
          distance_to(neighbour, mix(ends[0], ends[1], 0.5)) < 4 * tolerance)
        continue;
      const std::vector<Vec3> points = regions.graph.points_of(std::array{f});
      if (count_rings(points, *axis, tolerance) != 2 ||
          std::abs(dot(regions.facet(f).normal, axis->direction)) > std::cos(kDegree))
        continue;
      std::vector<Candidate> found;
      offer(regions, fit_cylinder(points, *axis), {f}, tolerance, found);
      if (found.empty() && !is_rectangle(points, tolerance))
        offer(regions, fit_cone(points, *axis), {f}, tolerance, found);
      claimed += choose(regions, std::move(found), [&](const Candidate& candidate) {
        return is_within(coarseness(regions.graph, candidate.region), part);
      });
    }
  return claimed;
}

}  // namespace

void settle_small_faces(Regions& regions, CandidateSearch& search, double tolerance) {
  constexpr int kMostRounds = 3;
  const Coarseness part = coarseness(regions);
  for (int round = 0; round < kMostRounds; ++round) {
    int claimed = claim_known_surfaces(regions, part, tolerance);
    std::vector<Candidate> found = search.run(tolerance);
    const std::vector<int> free = regions.free_facets();
    std::vector<std::vector<Candidate>> by_facet(free.size());
    parallel_for(count_of(free), [&](int i) {
      const size_t corners = regions.facet(free[i]).vertices.size();
      if (corners > kMostFacetVertices) return;
      if (corners >= 4) offer_strips(regions, free[i], tolerance, by_facet[i]);
      offer_blends(regions, free[i], tolerance, by_facet[i]);
    });
    for (std::vector<Candidate>& some : by_facet) std::ranges::move(some, std::back_inserter(found));
    KnownRadii known(regions);
    claimed +=
        choose(regions, std::move(found), [&](const Candidate& c) { return is_credible(regions, c, part, known); });
    claimed += claim_coaxial(regions, part, tolerance);
    if (claimed == 0) break;
  }
}

}  // namespace trueup
