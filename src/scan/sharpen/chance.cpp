#include "scan/sharpen/chance.hpp"

#include <utility>

#include "geometry/meet.hpp"
#include "geometry/runs.hpp"
#include "part/snap.hpp"
#include "scan/segment/compete.hpp"

namespace trueup::scan {
namespace {

constexpr double kClearAngle = 17 * kDegree;
constexpr double kEdgeReach = 2.5;  // spacings
constexpr int kLooks = 9;
constexpr int kFitted = 400;
/// The share of its border that a region may leave unexplained: a small one, and one with this share of the samples.
constexpr double kDoubtfulIfSmall = 0.3;
constexpr double kDoubtfulIfLarge = 0.85;
constexpr double kLarge = 0.02;
constexpr size_t kManySamples = 250;
/// Of all a region's samples, rounded edges too, in units of the noise's variance.
constexpr double kExactCost = 0.02;
constexpr double kGoodCost = 1.6;
constexpr double kWorstSmallCost = 3.5;
constexpr double kWorstCost = 5.5;
constexpr double kWorstCrispCost = 7;
/// A machined face has so many samples, and this share of its border is crisp, or its normals turn so far.
constexpr size_t kFewestCrisp = 40;
constexpr double kCrispShare = 0.7;
constexpr double kTurned = 45 * kDegree;
/// In units of the scatter: the error that a region's samples may share, beyond the scan's waviness.
constexpr double kBent = 0.55;
/// A curved surface that turns less is hardly determined by its samples.
constexpr double kLeastTurn = 15 * kDegree;

struct Border {
  std::vector<Vec3> places;
  bool sound = false;
};

/// Whether they stand to each other as surfaces must that touch along a whole edge.
bool can_touch(const Primitive& a, const Primitive& b, double near) {
  constexpr double kAligned = 2.5 * kDegree;
  constexpr double kSameRadius = 0.1;
  if (a.index() > b.index()) return can_touch(b, a, near);
  const auto one = axis_of(a);
  const auto other = axis_of(b);
  if (const auto* plane = std::get_if<Plane>(&a)) {
    if (std::holds_alternative<Torus>(b)) return norm(cross(plane->axis, other->direction)) < kAligned;
    return std::holds_alternative<Cone>(b) || (other && std::abs(dot(plane->axis, other->direction)) < kAligned);
  }
  const bool same_tube = !std::holds_alternative<Cone>(a) && !std::holds_alternative<Cone>(b) && (one || other) &&
                         std::abs(radius_of(a) / radius_of(b) - 1) < kSameRadius;
  if (!one && !other) return false;
  if (!one || !other) return same_tube || (one ? one : other)->distance(std::get<Sphere>(one ? b : a).origin) < near;
  return same_tube || (norm(cross(one->direction, other->direction)) < kAligned &&
                       ((is_ruled(a) && is_ruled(b)) || one->distance(other->origin) < near));
}

bool is_sound(const Primitive& a, const Primitive& b, std::span<const Vec3> places, const Precision& precision) {
  int votes = 0;
  for (int look = 0; look < kLooks; ++look) {
    const Vec3& place = places[(2 * look + 1) * places.size() / (2 * size_t{kLooks})];
    const double reach = kEdgeReach * precision.spacing;
    const Meeting meeting = meet(std::array{a, b}, {}, place, reach);
    const bool crosses =
        meeting.gap < precision.scatter && norm(meeting.point - place) < reach &&
        norm(cross(offset_from(a, meeting.point).normal, offset_from(b, meeting.point).normal)) > kClearAngle;
    votes +=
        static_cast<int>(crosses || (can_touch(a, b, precision.spacing) && are_tangent_at(a, b, place, precision)));
  }
  return 3 * votes >= 2 * kLooks;
}

std::map<std::pair<int, int>, Border> find_borders(const Regions& regions, const Precision& precision) {
  const Samples& samples = regions.samples;
  std::map<std::pair<int, int>, Border> borders;
  for (const int i : select_indices(samples.count(), [&](int k) { return !is_inner(regions, k); }))
    for (const int j : samples.around(i))
      if (regions.labels[i] < regions.labels[j])
        borders[{regions.labels[i], regions.labels[j]}].places.push_back(
            mix(samples.points[i], samples.points[j], 0.5));
  for (auto& [pair, border] : borders)
    border.sound =
        regions.has_surface(pair.first) && regions.has_surface(pair.second) &&
        is_sound(*regions.all[pair.first].surface, *regions.all[pair.second].surface, border.places, precision);
  return borders;
}

/// The mean angle between a region's normals and their mean.
double turn_of(const Regions& regions, int r) {
  constexpr int kSamples = 200;
  const std::vector<int> some = some_of(regions.all[r].members, kSamples);
  Vec3 mean;
  for (const int i : some)
    mean += offset_from(*regions.all[r].surface, regions.samples.points[i]).normal / count_of(some);
  return std::acos(std::min(1.0, norm(mean)));
}

/// The share of a region's border beyond which the scan turns sharply away from its surface.
double crisp_share(const Regions& regions, int r) {
  constexpr double kAway = 0.87;  // the cosine of 30 degrees
  const Samples& samples = regions.samples;
  const auto turns_away = [&](int k) {
    return std::abs(dot(offset_from(*regions.all[r].surface, samples.points[k]).normal, samples.normals[k])) < kAway;
  };
  int links = 0;
  int crisp = 0;
  for (const int i : regions.all[r].members)
    for (const int j : samples.around(i))
      if (regions.labels[j] != r) {
        ++links;
        crisp += static_cast<int>(std::ranges::any_of(samples.around(j), turns_away));
      }
  return crisp / std::max(1.0, 1.0 * links);
}

double mean_cost(const Regions& regions, int r) {
  return regions.mean_square(regions.all[r].members, *regions.all[r].surface, kFitted);
}

/// A bore or a faced end is one whatever surrounds it.
bool is_bore_or_crisp_face(const Regions& regions, int r) {
  const Region& region = regions.all[r];
  if (region.members.size() < kFewestCrisp) return false;
  const Primitive& surface = *region.surface;
  return (is_ruled(surface) && turn_of(regions, r) > kTurned) ||
         ((is_plane(surface) || std::holds_alternative<Cylinder>(surface)) && crisp_share(regions, r) > kCrispShare);
}

/// `doubt` is the share of its border that is neither an edge nor tangent.
bool fits_by_chance(const Regions& regions, int r, double doubt) {
  const Region& region = regions.all[r];
  const Primitive& surface = *region.surface;
  const double cost = mean_cost(regions, r);
  if (region.drilled || (cost < kWorstCrispCost && is_bore_or_crisp_face(regions, r))) return false;
  // Computed points lie on a true face to their last digits.
  if (regions.noise.rounding == 0)
    return !regions.noise.given && doubt > kDoubtfulIfSmall && turn_of(regions, r) < kTurned &&
           regions.mean_square(core_of(regions, r), surface, kFitted) > kExactCost;
  const double bent = (kBent + 1.5 * std::sqrt(regions.noise.waviness)) * regions.noise.scatter;
  if (doubt > kDoubtfulIfSmall / 2 && regions.shared_error(r) > bent) return true;
  if (doubt > kDoubtfulIfSmall && !is_plane(surface) && turn_of(regions, r) < kLeastTurn) return true;
  const bool simple = is_plane(surface) || std::holds_alternative<Cylinder>(surface);
  if (simple && region.members.size() >= kManySamples && cost < kGoodCost) return false;
  const double largeness = std::min(1.0, count_of(region.members) / (kLarge * regions.samples.count()));
  return cost >= mix(simple ? kWorstSmallCost : kGoodCost, kWorstCost, largeness) ||
         doubt > mix(kDoubtfulIfSmall, kDoubtfulIfLarge, largeness);
}

}  // namespace

std::vector<int> find_chance_fits(const Regions& regions, const Precision& precision) {
  const auto borders = find_borders(regions, precision);
  std::vector<double> lengths(regions.all.size());
  std::vector<double> doubts(regions.all.size());
  for (const auto& [pair, border] : borders)
    for (const int r : {pair.first, pair.second}) {
      lengths[r] += count_of(border.places);
      doubts[r] += border.sound ? 0 : count_of(border.places);
    }
  std::vector<int> found;
  std::vector<bool> gone(regions.all.size());
  // Each that goes makes its neighbours more doubtful.
  for (size_t before = 1; std::exchange(before, found.size()) != found.size();)
    for (const int r : regions.smallest_first()) {
      if (gone[r] || doubts[r] <= kDoubtfulIfSmall / 3 * lengths[r] ||
          !fits_by_chance(regions, r, doubts[r] / lengths[r]))
        continue;
      gone[r] = true;
      found.push_back(r);
      for (const auto& [pair, border] : borders)
        if (border.sound && (pair.first == r || pair.second == r))
          doubts[pair.first + pair.second - r] += 0.5 * count_of(border.places);
    }
  return found;
}

std::vector<int> find_all_but_bores_and_crisp_faces(const Regions& regions) {
  std::vector<int> found = regions.smallest_first();
  // The ridges and flanks of a casting have crisp borders too, but follow no primitive as closely as a tool does.
  std::erase_if(found, [&](int r) {
    return regions.all[r].drilled || (is_bore_or_crisp_face(regions, r) && mean_cost(regions, r) < kWorstSmallCost);
  });
  return found;
}

}  // namespace trueup::scan
