#include "intent/sizes.hpp"

#include <map>
#include <set>

#include "solve/measure.hpp"

namespace trueup::intent {
namespace {

using solve::ElementType;
using solve::Quantity;

constexpr int kMainDirections = 3;
/// A tolerance is a bound that most errors are well within, and whoever gives one wants round values.
constexpr double kPriorUnderTolerance = 4;
/// Directions are known to be square or parallel within this.
constexpr double kKnown = 1e-9;

/// The pairs of planes that an edge runs between, by the larger faces of those that are known to be one.
std::vector<std::pair<int, int>> planes_across_edges(Design& design) {
  const Part& part = design.part;
  std::vector<std::vector<int>> planes_at(part.corners.size());
  for (const Edge& edge : part.edges)
    for (const FaceId id : {edge.left, edge.right})
      if (const int face = design.face_at(id); face != kNone && design.model[face].is(ElementType::plane))
        planes_at[(id == edge.left ? edge.from : edge.to).index].push_back(design.leader(Bond::plane, face));
  std::vector<std::pair<int, int>> pairs;
  for (const Edge& edge : part.edges)
    for (const int a : planes_at[edge.from.index])
      for (const int b : planes_at[edge.to.index])
        if (a != b && design.leader(Bond::direction, a) == design.leader(Bond::direction, b))
          pairs.emplace_back(std::min(a, b), std::max(a, b));
  sort_unique(pairs);
  return pairs;
}

}  // namespace

std::vector<Size> face_sizes(Design& design, Bond which) {
  std::vector<Size> sizes;
  for (int f = 0; f < design.face_count(); ++f) {
    const solve::Element& surface = design.model[f];
    const FaceUncertainty& uncertainty = design.faces[f].uncertainty;
    if (!design.leads(which, f)) continue;
    if (which == Bond::radius && surface.has_radius())
      sizes.push_back({sum_of(measure(Quantity::radius, f)), {f}, uncertainty.radius});
    if (which == Bond::major_radius && surface.is(ElementType::torus))
      sizes.push_back({sum_of(measure(Quantity::major_radius, f)), {f}, uncertainty.major_radius});
    if (which == Bond::half_angle && surface.is(ElementType::cone))
      sizes.push_back({sum_of(measure(Quantity::half_angle, f)), {f}, design.model.arc(uncertainty.half_angle), true});
  }
  return sizes;
}

std::vector<Size> angles_between(Design& design, const std::vector<Direction>& directions) {
  std::vector<int> direction_of(design.face_count(), kNone);
  for (int d = 0; d < count_of(directions); ++d)
    for (const int face : directions[d].faces) direction_of[face] = d;
  std::vector<std::pair<int, int>> pairs;
  for (int d = 0; d < count_of(directions); ++d) {
    for (int main = 0; main < std::min(d, kMainDirections); ++main) pairs.emplace_back(main, d);
    for (const int face : directions[d].faces)
      for (const int other : design.faces[face].neighbours)
        if (direction_of[other] != kNone && direction_of[other] < d) pairs.emplace_back(direction_of[other], d);
  }
  std::erase_if(pairs, [&](const auto& pair) {
    return directions[pair.first].leans_from != kNone || directions[pair.second].leans_from != kNone;
  });
  for (int d = 0; d < count_of(directions); ++d)
    if (directions[d].leans_from != kNone) pairs.emplace_back(directions[d].leans_from, d);
  sort_unique(pairs);
  std::vector<Size> sizes;
  for (const auto& [i, j] : pairs) {
    const Direction& a = directions[i];
    const Direction& b = directions[j];
    const double cosine = dot(a.axis, b.axis);
    if (std::abs(cosine) > a.uncertainty + b.uncertainty && norm(cross(a.axis, b.axis)) > a.uncertainty + b.uncertainty)
      sizes.push_back({angle_between(design.model, a.leader, b.leader, cosine < 0),
                       {a.leader, b.leader},
                       design.model.arc(a.uncertainty + b.uncertainty),
                       true});
  }
  return sizes;
}

std::vector<Size> distances_along(Design& design, const std::vector<Direction>& directions) {
  std::multimap<int, std::pair<int, int>> edges_along;
  for (const auto& pair : planes_across_edges(design))
    edges_along.emplace(design.leader(Bond::direction, pair.first), pair);
  std::vector<Size> sizes;
  for (int d = 0; d < count_of(directions); ++d) {
    const Direction& direction = directions[d];
    std::vector<Site> sites = sites_along(design, directions, d);
    if (sites.size() < 2) continue;
    const auto height = [&](const Site& site) { return height_of(design, site, direction); };
    std::ranges::stable_sort(sites, {}, height);
    // Each level is stood for by its largest face.
    std::vector<Site> levels;
    std::map<int, int> level_of;
    for (const Site& site : sites) {
      if (levels.empty() || height(site) - height(levels.back()) > kKnown * design.model.size()) levels.push_back(site);
      if (site.element < levels.back().element) levels.back() = site;
      level_of[site.element] = count_of(levels) - 1;
    }
    const int datum = static_cast<int>(std::ranges::min_element(levels, {}, &Site::element) - levels.begin());
    std::set<std::pair<int, int>> pairs{{0, count_of(levels) - 1}};
    for (int i = 0; i < count_of(levels); ++i) pairs.insert({{std::max(i - 1, 0), i}, std::minmax(i, datum)});
    for (auto [it, end] = edges_along.equal_range(direction.leader); it != end; ++it)
      pairs.insert(std::minmax(level_of[it->second.first], level_of[it->second.second]));
    for (const auto& [low, high] : pairs) {
      const Site& a = levels[low];
      const Site& b = levels[high];
      const double aside =
          norm(reject(design.model[a.element].origin - design.model[b.element].origin, direction.axis));
      const double uncertainty = design.faces[a.element].uncertainty.position +
                                 design.faces[b.element].uncertainty.position + direction.uncertainty * aside;
      if (low != high)
        sizes.push_back(
            {rise(a, b, direction), {a.element, b.element}, std::min(uncertainty, (height(b) - height(a)) / 3)});
    }
  }
  return sizes;
}

Reading reading_of(const Design& design, const Size& size) {
  const double unit = size.is_angle ? design.model.size() : 1;
  const double slack = design.faces[size.faces[0]].slack;
  return {value_of(design.model, size.sum) / unit, size.uncertainty / unit,
          size.uncertainty / unit * design.exactness() / slack, design.has_tolerance() ? kPriorUnderTolerance : 1,
          design.has_tolerance() && size.is_angle ? kLikelyShare : 1};
}

}  // namespace trueup::intent
