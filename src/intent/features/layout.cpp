#include "intent/features/layout.hpp"

#include <set>
#include <utility>

#include "intent/clusters.hpp"
#include "solve/equations.hpp"

namespace trueup::intent {
namespace {

/// Features that are alike only within kInaccuracy are one pattern all the same, if so many stand in it.
constexpr int kFewestLooselyAlike = 4;
/// Sizes and positions are ordered in steps of this share of the part's size, so that noise does not decide.
constexpr double kOrderStep = 1e-4;

void put_in_order(const Design& design, std::vector<DesignFeature>& features) {
  const solve::Model& model = design.model;
  const auto steps = [&](double length) { return std::round(length / (kOrderStep * model.size())); };
  std::vector<std::pair<std::vector<double>, int>> keys;
  for (const DesignFeature& feature : features) {
    std::vector<double> key{static_cast<double>(feature.type)};
    for (const char* name : {"diameter", "width", "radius"})
      if (feature.sizes.contains(name)) key.push_back(-steps(value_of(model, feature.sizes.at(name).size.sum)));
    const Vec3 place = feature.axis != kNone ? feature.point_at(model, feature.entry) : model[feature.lead].origin;
    key.insert(key.end(), {steps(place.z), steps(place.y), steps(place.x)});
    keys.emplace_back(std::move(key), count_of(keys));
  }
  std::ranges::sort(keys);
  std::vector<DesignFeature> ordered;
  ordered.reserve(features.size());
  for (const auto& key : keys) ordered.push_back(std::move(features[key.second]));
  features = std::move(ordered);
}

bool counts_for_likeness(const DesignFeature& feature, const DesignFeature::Dimension& dimension) {
  return dimension.defining || feature.type == FeatureType::chamfer;
}

/// Splits the features by kind, and then by one size after another. `share` of a size adds to its uncertainty.
std::vector<std::vector<int>> similar_sets(const Design& design, std::span<const DesignFeature> features,
                                           double share) {
  std::map<std::tuple<FeatureType, std::optional<bool>, std::vector<std::string>>, std::vector<int>> kinds;
  for (int i = 0; i < count_of(features); ++i) {
    std::vector<std::string> names;
    for (const auto& [name, dimension] : features[i].sizes)
      if (counts_for_likeness(features[i], dimension)) names.push_back(name);
    kinds[{features[i].type, features[i].through, std::move(names)}].push_back(i);
  }
  std::vector<std::vector<int>> all;
  Proposals none;
  for (const auto& [kind, members] : kinds) {
    std::vector<std::vector<int>> sets{members};
    for (const std::string& name : std::get<2>(kind))
      for (const std::vector<int>& set : std::exchange(sets, {})) {
        std::vector<Feature> values;
        for (const int i : set) {
          const Size& size = features[i].sizes.at(name).size;
          const double value = value_of(design.model, size.sum);
          // Under a tolerance, the radii that are likely to be equal have been made so.
          const bool is_settled = design.has_tolerance() && name == "diameter" && share == 0;
          const double uncertainty = (is_settled ? kLikelyShare / 2 : 1) * size.uncertainty;
          values.push_back({{value, 0, 0}, uncertainty + share * std::abs(value) / 2, 0, i});
        }
        for (Group& group : propose_clusters(std::move(values), {.link = [](int, int) { return Link{}; }}, none))
          sets.push_back(std::move(group.ids));
      }
    std::ranges::move(sets, std::back_inserter(all));
  }
  for (std::vector<int>& set : all) std::ranges::sort(set);
  std::ranges::sort(all);
  return all;
}

/// Slides the axes of open slots that lie side by side into one line across them, however long each is.
void line_up(Design& design, std::span<const DesignFeature> features, std::span<const int> set) {
  const DesignFeature& first = features[set[0]];
  for (const int i : set) {
    const DesignFeature& slot = features[i];
    Vec3& origin = design.model[slot.axis].origin;
    const double ahead = dot(origin - design.model[first.axis].origin, slot.run);
    const double length = design.faces[slot.lead].area / value_of(design.model, slot.sizes.at("width").size.sum);
    if (norm(cross(slot.run, first.run)) < kDegree && 2 * std::abs(ahead) < length) origin -= ahead * slot.run;
  }
}

/// A feature that is the same from both ends stands at its middle, or where all are parallel, in one plane.
std::vector<Spot> spots_of(Design& design, std::span<const DesignFeature> features, std::span<const int> set) {
  const solve::Model& model = design.model;
  std::vector<Spot> spots;
  std::set<int> axes;
  bool flat = true;
  for (const int i : set) {
    const DesignFeature& feature = features[i];
    Spot& spot = spots.emplace_back(
        Spot{feature.point_at(model, feature.entry), feature.direction(model), feature.two_way, feature.run});
    if (spot.two_way) spot.position += value_of(model, feature.sizes.at("depth").size.sum) / 2 * spot.direction;
    flat &= spot.two_way &&
            design.leader(Bond::direction, feature.lead) == design.leader(Bond::direction, features[set[0]].lead) &&
            is_hole(feature.type) && axes.insert(design.leader(Bond::axis, feature.lead)).second;
  }
  for (Spot& spot : spots)
    if (flat) spot.position = spots[0].position + reject(spot.position - spots[0].position, spot.direction);
  return spots;
}

/// The paper's distance tolerance, as the features themselves show it: they stand no more exactly than their heads sit
/// on their bores, nor, if they `scatter` and do not merely come in a few sizes, than those sizes agree. A step between
/// two has the errors of both.
double inaccuracy_of(const solve::Model& model, std::span<const DesignFeature> features, std::span<const int> set,
                     bool scatter) {
  std::map<std::string, std::vector<double>> values;
  for (const int i : set)
    for (const auto& [name, dimension] : features[i].sizes)
      if ((dimension.defining && !dimension.size.is_angle) || name == "head_offset")
        values[name].push_back(value_of(model, dimension.size.sum));
  double inaccuracy = 0;
  double smallest = INFINITY;
  for (const auto& [name, some] : values) {
    const auto [least, most] = std::ranges::minmax(some);
    inaccuracy = std::max(inaccuracy, name == "head_offset" ? 2 * most : (scatter ? (most - least) / 2 : 0));
    if (name == "diameter" || name == "width") smallest = least;
  }
  return std::min(inaccuracy, kInaccuracy * smallest);
}

/// An open slot's axis carries the walls with it only sideways: it neither turns them nor moves them along the `run`.
bool goes_sideways(const Repetition& repetition, const Vec3& run) {
  const Vec3 way = repetition.type == PatternType::linear ? normalized(repetition.step) : repetition.axis.direction;
  return repetition.type != PatternType::circular && std::abs(dot(way, run)) < kDegree &&
         (!repetition.of || goes_sideways(*repetition.of, run));
}

Repetition renumbered(Repetition repetition, std::span<const int> set) {
  for (int& member : repetition.members) member = set[member];
  if (repetition.of) repetition.of = std::make_shared<const Repetition>(renumbered(*repetition.of, set));
  return repetition;
}

/// Each spot has two. A pattern needs those of its first, and some for each step, turn or gap.
int coordinates_saved_by(std::span<const Repetition> repetitions) {
  int saved = 0;
  std::set<int> placed;
  for (const Repetition& repetition : repetitions) {
    int own = -2 - count_of(repetition.gaps);
    for (const int member : repetition.members) own += placed.insert(member).second ? 2 : 0;
    for (const Repetition* level = &repetition; level != nullptr; level = level->of.get())
      own -= level->type == PatternType::circular && !level->is_full_circle() ? 3 : 2;
    saved += std::max(0, own);
  }
  return saved;
}

class PatternFinder {
 public:
  PatternFinder(Design& design, const std::vector<Direction>& directions, std::span<const DesignFeature> features,
                const std::vector<PatternRule>& rules)
      : design_(design), features_(features), setting_(setting_for(design, directions, {})) {
    setting_.rules = rules;
  }

  std::vector<Repetition> among(std::span<const int> set, bool scatter = false) {
    const DesignFeature& first = features_[set[0]];
    if (set.size() < 2 || first.axis == kNone || !design_.model[first.axis].is_axial()) return {};
    if (first.is_open()) line_up(design_, features_, set);
    std::array<std::vector<double>, 2> uncertainties;
    for (const int i : set) {
      const DesignFace& face = design_.faces[features_[i].lead];
      uncertainties[0].push_back(face.uncertainty.position +
                                 (design_.model[features_[i].entry].fixed ? design_.part.precision.sag : 0));
      uncertainties[1].push_back(face.uncertainty.direction);
    }
    setting_.tolerance =
        std::max(quantile(uncertainties[0], 0.5), inaccuracy_of(design_.model, features_, set, scatter));
    setting_.angle_tolerance = quantile(uncertainties[1], 0.5);
    const std::vector<Spot> spots = spots_of(design_, features_, set);
    std::vector<Repetition> found = design_.has_tolerance() ? likeliest(spots) : find_repetitions(spots, setting_);
    for (Repetition& repetition : found) repetition = renumbered(std::move(repetition), set);
    return found;
  }

 private:
  /// Within all of a given tolerance, many spots fall on some circle by chance. So narrower ones are tried too, and
  /// the patterns win that save the most digits.
  std::vector<Repetition> likeliest(std::span<const Spot> spots) const {
    std::pair<double, std::vector<Repetition>> best;
    for (const double share : {0.125, 0.25, 0.35, 0.5, 0.7, 1.0}) {
      Setting setting = setting_;
      setting.tolerance *= share;
      std::vector<Repetition> found = find_repetitions(spots, setting);
      const double saving = coordinates_saved_by(found) * std::log(1 + design_.model.size() / 8 / setting.tolerance);
      if (saving > best.first || best.first == 0) best = {saving, std::move(found)};
    }
    return std::move(best.second);
  }

  Design& design_;
  std::span<const DesignFeature> features_;
  Setting setting_;
};

int largest_of(std::span<const Repetition> repetitions) {
  int largest = 0;
  for (const Repetition& repetition : repetitions) largest = std::max(largest, count_of(repetition.members));
  return largest;
}

}  // namespace

Layout recognise_layout(Design& design, const std::vector<Direction>& directions,
                        const std::vector<PatternRule>& rules) {
  std::vector<Rule> all = hole_rules();
  std::ranges::move(other_rules(), std::back_inserter(all));
  Layout layout{find_features(RelationGraph(design), all)};
  put_in_order(design, layout.features);
  layout.similar_to.resize(layout.features.size());
  for (const std::vector<int>& set : similar_sets(design, layout.features, 0))
    for (const int i : set) layout.similar_to[i] = set[0];

  std::vector<AxialElement> axial_elements;
  axial_elements.reserve(layout.features.size());
  for (const DesignFeature& feature : layout.features) axial_elements.push_back({feature.axis, feature.lead});
  PatternFinder finder(design, directions, layout.features, rules);
  for (const std::vector<int>& loose : similar_sets(design, layout.features, kInaccuracy)) {
    std::map<int, std::vector<int>> strict;
    for (const int i : loose) strict[layout.similar_to[i]].push_back(i);
    std::vector<Repetition> found;
    for (const auto& entry : strict) std::ranges::move(finder.among(entry.second), std::back_inserter(found));
    if (strict.size() > 1 && count_of(loose) >= kFewestLooselyAlike)
      if (auto together = finder.among(loose, 2 * strict.size() > loose.size());
          design.has_tolerance() ? coordinates_saved_by(together) > coordinates_saved_by(found)
                                 : largest_of(together) >= std::max(kFewestLooselyAlike, largest_of(found) + 1))
        found = std::move(together);
    for (Repetition& repetition : found) {
      const DesignFeature& first = layout.features[repetition.members[0]];
      Arrangement arrangement = first.is_open() && !goes_sideways(repetition, first.run)
                                    ? Arrangement{.levels = std::vector<Arrangement::Level>(repetition.degree())}
                                    : arrange(design, directions, repetition, axial_elements);
      layout.patterns.push_back({std::move(repetition), std::move(arrangement)});
    }
  }
  // Files of format 1 know patterns by number, and know none of open slots.
  std::ranges::stable_partition(layout.patterns, [&](const Pattern& pattern) {
    return !layout.features[pattern.repetition.members[0]].is_open();
  });
  return layout;
}

void propose_layout(Design& design, const Layout& layout, std::vector<bool>& arranged, Proposals& proposals) {
  std::map<int, Regularity> similar;
  for (int i = 0; i < count_of(layout.features); ++i) {
    const DesignFeature& own = layout.features[i];
    const DesignFeature& first = layout.features[layout.similar_to[i]];
    if (!own.structure.empty())
      proposals.push_back(
          {RegularityType::equal_lengths, {{own.structure, own.faces, violation(design.model, own.structure)}}});
    Link link{.faces = {first.lead, own.lead}};
    for (const auto& [name, dimension] : own.sizes)
      if (&own != &first && dimension.defining)
        link.constraint += equal(first.sizes.at(name).size.sum, dimension.size.sum);
    link.gap = violation(design.model, link.constraint);
    if (!link.constraint.empty())
      similar.try_emplace(layout.similar_to[i], Regularity{RegularityType::similar_features})
          .first->second.links.push_back(std::move(link));
  }
  for (auto& entry : similar) proposals.push_back(std::move(entry.second));
  for (const Pattern& pattern : layout.patterns) {
    // Any two are evenly spaced.
    if (pattern.arrangement.links.empty() ||
        (pattern.repetition.members.size() == 2 && pattern.repetition.type == PatternType::linear))
      continue;
    proposals.push_back(regularity_of(design, pattern.repetition, pattern.arrangement));
    for (const int member : pattern.repetition.members)
      arranged[design.leader(Bond::axis, layout.features[member].lead)] = true;
  }
}

std::optional<std::pair<int, int>> outer_planes(const Design& design, const Direction& direction) {
  std::vector<int> planes;
  std::ranges::copy_if(direction.faces, std::back_inserter(planes),
                       [&](int face) { return design.model[face].is(solve::ElementType::plane); });
  if (planes.size() < 2) return std::nullopt;
  // The first of several at one height is the largest.
  const auto height = [&](int face) {
    return std::round(dot(design.model[face].origin - design.model[planes[0]].origin, direction.axis) /
                      design.part.precision.loose);
  };
  const std::pair ends{*std::ranges::min_element(planes, {}, height), *std::ranges::max_element(planes, {}, height)};
  return ends.first != ends.second ? std::optional(ends) : std::nullopt;
}

bool is_placed_along(const Design& design, const DesignFeature& feature, const Vec3& direction) {
  return std::abs(dot(feature.direction(design.model), direction)) <= kDegree &&
         std::abs(dot(feature.run, direction)) <= kDegree;
}

std::vector<int> centre_of(const Layout& layout, const Pattern& pattern) {
  constexpr size_t kMostAveraged = 64;
  if (const int guide = pattern.arrangement.levels[0].guide;
      pattern.repetition.type == PatternType::circular && guide != kNone)
    return {guide};
  // Places as far from the first as from the last lie opposite each other.
  const std::vector<int> places = pattern.repetition.by_place();
  std::vector<int> axes;
  for (size_t i = 0; i < places.size(); ++i)
    if (places[i] != kNone && places[places.size() - 1 - i] != kNone) axes.push_back(layout.features[places[i]].axis);
  return axes.size() > kMostAveraged ? std::vector{axes.front(), axes.back()} : axes;
}

void propose_centring(Design& design, const std::vector<Direction>& directions, const Layout& layout,
                      Proposals& proposals) {
  for (const Direction& direction : std::span(directions).first(std::min(kImportantDirections, count_of(directions)))) {
    const auto sides = outer_planes(design, direction);
    for (size_t p = 0; sides && p < layout.patterns.size(); ++p) {
      const Pattern& pattern = layout.patterns[p];
      const DesignFeature& first = layout.features[pattern.repetition.members[0]];
      const bool is_tied = pattern.repetition.type != PatternType::circular || pattern.repetition.members.size() > 2;
      if (!is_tied || pattern.arrangement.links.empty() || !is_placed_along(design, first, direction.axis)) continue;
      Link link{solve::midway(centre_of(layout, pattern), sides->first, sides->second),
                {first.lead, sides->first, sides->second}};
      link.gap = violation(design.model, link.constraint);
      double uncertainty = 0;
      for (const int face : link.faces) uncertainty += design.faces[face].uncertainty.position;
      if (link.gap <= 2 * uncertainty) proposals.push_back({RegularityType::centred, {std::move(link)}});
    }
  }
}

std::vector<Size> sizes_in(const Layout& layout) {
  std::vector<Size> sizes;
  for (int i = 0; i < count_of(layout.features); ++i)
    for (const auto& entry : layout.features[i].sizes) {
      // Faces' own sizes were rounded before.
      const DesignFeature::Dimension& dimension = entry.second;
      const bool is_own = dimension.size.sum.terms.size() == 1 &&
                          (dimension.size.sum.terms[0].quantity == solve::Quantity::radius || dimension.size.is_angle);
      if (layout.similar_to[i] == i && dimension.defining && !is_own) sizes.push_back(dimension.size);
    }
  for (const Pattern& pattern : layout.patterns)
    if (pattern.repetition.members.size() > 2)
      std::ranges::copy(spacings_of(pattern.arrangement), std::back_inserter(sizes));
  return sizes;
}

}  // namespace trueup::intent
