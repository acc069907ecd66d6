#include "intent/directions.hpp"

#include <set>

#include "intent/clusters.hpp"

namespace trueup::intent {
namespace {

constexpr double kNearMiss = 1.01 * kDegree;

Link right_angle(const Design& design, const Direction& a, const Direction& b) {
  return {perpendicular(design.model, a.leader, b.leader),
          {a.leader, b.leader},
          design.model.arc(std::abs(dot(a.axis, b.axis)))};
}

/// The sides of a prism lean alike from one of them too, but all in one plane.
bool goes_round(const Vec3& axis, const std::vector<Direction>& all, std::span<const int> cone) {
  constexpr double kLeastSine = 0.3;
  const Vec3 across = normalized(cross(axis, all[cone[0]].axis));
  return std::ranges::any_of(
      cone, [&](int d) { return norm(cross(across, normalized(cross(axis, all[d].axis)))) > kLeastSine; });
}

/// A block's sides lean alike from a chamfer on its corner, so the axis must not be much smaller than they are.
void mark_cones(std::vector<Direction>& all) {
  constexpr double kMostArea = 4;
  for (int axis = 0; axis < std::min(kImportantDirections, count_of(all)); ++axis) {
    if (all[axis].leans_from != kNone) continue;
    for (const std::vector<int>& cone : cones_about(all[axis], all)) {
      const auto is_free = [&](int d) {
        return all[d].leans_from == kNone && all[d].area < kMostArea * all[axis].area &&
               std::ranges::count(all, d, &Direction::leans_from) == 0;
      };
      if (std::ranges::all_of(cone, is_free) && goes_round(all[axis].axis, all, cone))
        for (const int d : cone) all[d].leans_from = axis;
    }
  }
}

}  // namespace

std::vector<Direction> directions_of(Design& design) {
  std::vector<Direction> all;
  std::vector<int> place(design.face_count());
  for (int f = 0; f < design.face_count(); ++f) {
    if (!design.model[f].has_direction()) continue;
    const int leader = design.leader(Bond::direction, f);
    if (leader == f) {
      place[f] = count_of(all);
      all.push_back({f, design.model[f].axis, INFINITY});
    }
    Direction& direction = all[place[leader]];
    direction.uncertainty = std::min(direction.uncertainty, design.faces[f].uncertainty.direction);
    direction.area += design.faces[f].area;
    direction.faces.push_back(f);
  }
  std::ranges::stable_sort(all, std::greater{}, &Direction::area);
  if (design.has_tolerance()) mark_cones(all);
  return all;
}

void propose_parallels(Design& design, Proposals& proposals) {
  std::vector<Feature> features;
  for (int f = 0; f < design.face_count(); ++f)
    if (design.model[f].has_direction())
      features.push_back({design.model[f].axis, design.faces[f].uncertainty.direction, kNearMiss, f});
  const auto link = [](int a, int b) { return Link{solve::parallel(a, b), {a, b}}; };
  propose_clusters(std::move(features), {RegularityType::parallel, Bond::direction, true, design.model.size(), link},
                   proposals);
}

void propose_right_angles(Design& design, const std::vector<Direction>& directions, Proposals& proposals) {
  const int count = count_of(directions);
  std::vector<std::vector<int>> square_to(count);  // the later ones
  for (int a = 0; a < count; ++a)
    for (int b = a + 1; b < count; ++b)
      if (std::abs(dot(directions[a].axis, directions[b].axis)) <=
              directions[a].uncertainty + directions[b].uncertainty &&
          (directions[a].leans_from == kNone || directions[a].leans_from != directions[b].leans_from))
        square_to[a].push_back(b);

  std::set<std::pair<int, int>> in_system;
  for (int a = 0; a < count; ++a)
    for (const int b : square_to[a])
      for (const int c : square_to[b]) {
        if (!std::ranges::binary_search(square_to[a], c)) continue;
        Regularity system{RegularityType::orthogonal_system};
        for (const auto& pair : {std::pair(a, b), std::pair(a, c), std::pair(b, c)})
          if (in_system.insert(pair).second)
            system.links.push_back(right_angle(design, directions[pair.first], directions[pair.second]));
        if (!system.links.empty()) proposals.push_back(std::move(system));
      }
  for (int a = 0; a < count; ++a) {
    Regularity rest{.type = RegularityType::special_angle, .value = kPi / 2, .is_angle = true};
    for (const int b : square_to[a])
      if (!in_system.contains({a, b})) rest.links.push_back(right_angle(design, directions[a], directions[b]));
    if (!rest.links.empty()) proposals.push_back(std::move(rest));
  }
}

}  // namespace trueup::intent
