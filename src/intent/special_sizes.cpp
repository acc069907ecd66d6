#include <map>

#include "intent/clusters.hpp"
#include "intent/priority.hpp"
#include "intent/sizes.hpp"

namespace trueup::intent {
namespace {

using solve::ElementType;

/// Radii within this share of each other are near misses.
constexpr double kNearMiss = 0.005;
/// A ratio is sought only among sizes that are known to this share, divided by their number.
constexpr double kRatioPrecision = 0.01;

struct Ratio {
  int numerator = 1;
  int denominator = 1;
  int root = 0;

  double value() const { return std::pow(1.0 * numerator / denominator, 1.0 / (root + 1)); }
};

constexpr auto kRatios = std::to_array<Ratio>({{2, 1}, {3, 1}, {4, 1}, {3, 2}, {2, 1, 1}, {3, 1, 1}, {4, 3, 1}});

std::vector<int> faces_of(const Size& a, const Size& b) {
  std::vector<int> faces = a.faces;
  faces.insert(faces.end(), b.faces.begin(), b.faces.end());
  return faces;
}

std::vector<Group> cluster_sizes(Design& design, const std::vector<Size>& sizes, Bond bond, bool tie,
                                 Proposals& proposals) {
  std::vector<Feature> features;
  features.reserve(sizes.size());
  // A size that several faces share is known better, and has found its likes.
  std::vector<int> counts(bond != Bond::none ? design.face_count() : 0);
  for (int face = 0; face < count_of(counts); ++face) ++counts[design.leader(bond, face)];
  for (const Size& size : sizes) {
    const double value = value_of(design.model, size.sum);
    // A tolerance gives each size much uncertainty. Angles seldom use it, and what is not to be tied was told apart
    // before.
    const double uncertainty =
        design.has_tolerance() && (size.is_angle || !tie) ? kLikelyShare * size.uncertainty : size.uncertainty;
    const int count = design.has_tolerance() && bond != Bond::none ? counts[size.faces[0]] : 1;
    features.push_back({{value, 0, 0},
                        count > 1 ? uncertainty / 2 / std::sqrt(count) : uncertainty,
                        bond == Bond::none ? 0 : kNearMiss * value,
                        count_of(features)});
  }
  const auto link = [&](int a, int b) {
    return tie ? Link{equal(sizes[a].sum, sizes[b].sum), faces_of(sizes[a], sizes[b])} : Link{};
  };
  const bool of_angles = !sizes.empty() && sizes[0].is_angle;
  return propose_clusters(std::move(features),
                          {of_angles ? RegularityType::equal_angles : RegularityType::equal_lengths, bond, false, 1,
                           link, design.has_tolerance()},
                          proposals);
}

void propose_ratios(const Design& design, const std::vector<const Size*>& sizes, Proposals& proposals) {
  std::multimap<double, const Size*> by_value;
  for (const Size* size : sizes)
    if (const double value = value_of(design.model, size->sum);
        size->uncertainty * count_of(sizes) < kRatioPrecision * value)
      by_value.emplace(value, size);
  for (const auto& [value, small] : by_value)
    for (const Ratio& ratio : kRatios) {
      const double wanted = ratio.value() * value;
      const double uncertainty = ratio.value() * small->uncertainty;
      const auto large = by_value.lower_bound(wanted - uncertainty);
      if (large == by_value.end() || large->first > wanted + uncertainty) continue;
      Link link{equal(solve::Sum(large->second->sum).add(small->sum, -ratio.value()), 0),
                faces_of(*large->second, *small), std::abs(large->first - wanted)};
      proposals.push_back({.type = RegularityType::special_ratio,
                           .links = {std::move(link)},
                           .value = ratio.value(),
                           .specialness = specialness(ratio.denominator, ratio.root)});
    }
}

/// Of what a group's members tell together: the best known one's uncertainty, about their weighted mean.
Reading common_reading(const Design& design, const std::vector<Size>& sizes, const Group& group) {
  Reading common = reading_of(design, sizes[group.ids[0]]);
  double sum = 0;
  double weights = 0;
  for (const int id : group.ids) {
    const Reading own = reading_of(design, sizes[id]);
    sum += (own.value - common.value) / square(own.uncertainty);
    weights += 1 / square(own.uncertainty);
  }
  common.value += sum / weights;
  return common;
}

}  // namespace

void propose_equal_sizes(Design& design, const std::vector<Size>& sizes, Bond bond, Proposals& proposals) {
  cluster_sizes(design, sizes, bond, true, proposals);
}

void propose_special_sizes(Design& design, const std::vector<Size>& sizes, Scale unit, bool tie, Proposals& proposals) {
  std::vector<const Size*> odd;
  for (const Group& group : cluster_sizes(design, sizes, Bond::none, tie, proposals)) {
    const Size& leader = sizes[group.ids[0]];
    const Reading reading = common_reading(design, sizes, group);
    std::vector<SpecialValue> choices =
        leader.is_angle ? special_values(reading, Scale::degrees) : special_lengths(reading, unit);
    std::erase_if(choices, [](const SpecialValue& choice) { return choice.value <= 0; });
    if (choices.empty()) odd.push_back(&leader);
    int before = kNone;
    for (const SpecialValue& choice : choices) {
      const bool between_directions = leader.sum.terms[0].quantity == solve::Quantity::angle;
      Regularity regularity{.type = between_directions ? RegularityType::special_angle : RegularityType::special_value,
                            .value = choice.value,
                            .is_angle = leader.is_angle,
                            .specialness = choice.specialness,
                            .instead_of = before};
      for (const int other : {group.regularity, before})
        if (other != kNone) regularity.after.push_back(other);
      const double target = leader.is_angle ? design.model.arc(choice.value) : choice.value;
      for (const int id : group.ids)
        regularity.links.push_back(
            {equal(sizes[id].sum, target), sizes[id].faces, std::abs(value_of(design.model, sizes[id].sum) - target)});
      before = count_of(proposals);
      proposals.push_back(std::move(regularity));
    }
  }
  propose_ratios(design, odd, proposals);
}

void propose_coordinate_directions(Design& design, const std::vector<Direction>& directions, Proposals& proposals) {
  for (const Vec3& axis : {Vec3{0, 0, 1}, Vec3{1, 0, 0}, Vec3{0, 1, 0}}) {
    // In any pose, some direction is apt to lie within the wide uncertainty that a tolerance gives.
    const auto along = std::ranges::find_if(directions, [&](const Direction& d) {
      return d.leans_from == kNone &&
             norm(cross(d.axis, axis)) <= (design.has_tolerance() ? kLikelyShare : 1) * d.uncertainty;
    });
    if (along == directions.end()) continue;
    const int fixed = design.add_auxiliary({.type = ElementType::direction, .axis = axis, .fixed = true});
    proposals.push_back(
        {RegularityType::coordinate,
         {{solve::parallel(along->leader, fixed), {along->leader}, design.model.arc(norm(cross(along->axis, axis)))}}});
  }
}

void propose_coordinate_positions(Design& design, const std::vector<Direction>& directions, Scale unit,
                                  Proposals& proposals) {
  constexpr double kOnAxis = 1e-12;
  const auto along_axis = [&](const Vec3& v) {
    return std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)}) > 1 - kOnAxis;
  };
  for (int d = 0; d < std::min(kImportantDirections, count_of(directions)); ++d) {
    const std::vector<Site> sites =
        along_axis(directions[d].axis) ? sites_along(design, directions, d) : std::vector<Site>{};
    if (sites.empty()) continue;
    const Site& datum = *std::ranges::min_element(sites, {}, &Site::element);
    const Size size{rise({design.add_auxiliary({.fixed = true})}, datum, directions[d]), datum.faces,
                    design.faces[datum.element].uncertainty.position};
    const Reading reading = reading_of(design, size);
    if (const auto choices = special_lengths(reading, unit); !choices.empty())
      proposals.push_back(
          {.type = RegularityType::coordinate,
           .links = {{equal(size.sum, choices[0].value), size.faces, std::abs(choices[0].value - reading.value)}},
           .value = std::abs(choices[0].value),
           .specialness = choices[0].specialness});
  }
}

}  // namespace trueup::intent
