#include "intent/features/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>
#include <utility>

#include "solve/equations.hpp"
#include "solve/measure.hpp"

namespace trueup::intent {
namespace {

constexpr int kMainDirections = 3;

/// As short as can be while it still holds.
std::string number(double value, double precision) {
  constexpr int kMostDigits = 14;
  int digits = 0;
  while (digits < kMostDigits && std::abs(std::remainder(value, std::pow(10.0, -digits))) > precision) ++digits;
  return fmt::format("{:.{}f}", value, digits);
}

class IntentWriter {
 public:
  IntentWriter(Design& design, const Layout& layout, std::span<const std::string> face_names, const Roles& roles)
      : design_(design),
        model_(design.model),
        layout_(layout),
        face_names_(face_names),
        roles_(roles),
        placed_(layout.features.size()) {
    const std::vector<Direction> directions = directions_of(design);
    for (const Direction& direction : std::span(directions).first(std::min(kMainDirections, count_of(directions))))
      if (const auto sides = outer_planes(design, direction);
          sides && !face_names[sides->first].empty() && !face_names[sides->second].empty())
        sides_.emplace_back(std::minmax(sides->first, sides->second));
  }

  std::string run() && {
    add_legend();
    if (!sides_.empty()) text_ += "\n# overall\n";
    for (const auto& [a, b] : sides_) add_distance(face_names_[a], a, b);
    add_thicknesses();
    std::map<int, std::vector<int>> sets;
    for (int i = 0; i < count_of(layout_.features); ++i) sets[same_as(i)].push_back(i);
    for (const auto& entry : sets) add_sizes(entry.second);
    for (const Pattern& pattern : layout_.patterns) add_pattern(pattern);
    bool titled = false;
    for (int i = 0; i < count_of(layout_.features); ++i) {
      const DesignFeature& feature = layout_.features[i];
      if (placed_[i] || feature.axis == kNone || feature.is_open() || !model_[feature.axis].is_axial() ||
          sides_across(feature.axis).empty())
        continue;
      text_ += std::exchange(titled, true) ? "" : "\n# places\n";
      for (const auto& sides : sides_across(feature.axis)) add_distance(feature.name, feature.axis, sides.first);
    }
    return std::move(text_);
  }

 private:
  bool holds(const solve::Constraint& constraint) const {
    return violation(model_, constraint) <= holding_limit(model_) / 4;
  }

  /// The first similar feature, if its sizes are exactly the same.
  int same_as(int i) const {
    const DesignFeature& first = layout_.features[layout_.similar_to[i]];
    const auto is_same = [&](const auto& entry) {
      return !entry.second.defining || holds(equal(entry.second.size.sum, first.sizes.at(entry.first).size.sum));
    };
    return std::ranges::all_of(layout_.features[i].sizes, is_same) ? layout_.similar_to[i] : i;
  }

  void add(std::string_view word, std::string_view names, const solve::Sum& sum, bool is_angle = false) {
    const double unit = is_angle ? model_.arc(kDegree) : 1;
    if (holds(sum.premise))
      text_ += fmt::format("{} {} = {}\n", word, names,
                           number(value_of(model_, sum) / unit, holding_limit(model_) / 20 / unit));
  }

  void add_distance(const std::string& name, int element, int plane) {
    add("distance", name + " " + face_names_[plane], distance_between(model_, element, plane));
  }

  void add_legend() {
    constexpr size_t kInALine = 6;
    std::vector<std::string> pairs;
    for (size_t f = 0; f < roles_.names.size(); ++f)
      if (!roles_.names[f].empty()) pairs.push_back(roles_.names[f] + " is " + face_names_[f]);
    if (!pairs.empty()) text_ += "\n# the main faces, which go by either name\n";
    for (size_t i = 0; i < pairs.size(); i += kInALine)
      text_ +=
          fmt::format("#   {}\n", fmt::join(std::span(pairs).subspan(i, std::min(kInALine, pairs.size() - i)), ", "));
  }

  /// The one that has a plane for a wall along its axis; or kNone.
  int feature_placed_by(int face) const {
    const auto found = std::ranges::find_if(layout_.features, [&](const DesignFeature& feature) {
      return feature.axis != kNone && std::ranges::count(feature.faces, face) > 0 &&
             holds(perpendicular(model_, feature.axis, face));
    });
    return found == layout_.features.end() ? kNone : static_cast<int>(found - layout_.features.begin());
  }

  /// None follows from other lines, so that any one can be changed.
  void add_thicknesses() {
    DisjointSets tied(design_.faces.size());
    for (const auto& [a, b] : sides_) tied.join(a, b);
    for (const DesignFeature& feature : layout_.features)
      for (const auto& [name, dimension] : feature.sizes)
        if (const std::vector<int>& faces = dimension.size.faces; dimension.defining && faces.size() == 2)
          tied.join(faces[0], faces[1]);
    // Of planes that are level with each other, one stands for all.
    for (const auto& one : roles_.walls)
      for (const auto& other : roles_.walls)
        for (const int a : {one.first, one.second})
          for (const int b : {other.first, other.second})
            if (dot(model_[a].axis, model_[b].axis) > 0 && holds(solve::parallel(a, b)) &&
                holds(equal(sum_of(measure(solve::Quantity::along, a, b, b)), 0)))
              tied.join(a, b);
    bool titled = false;
    for (const auto& [a, b] : roles_.walls) {
      const std::array owners{feature_placed_by(a), feature_placed_by(b)};
      const auto is_repeated = [&](int feature) {
        return std::ranges::any_of(layout_.patterns, [&](const Pattern& one) {
          return std::ranges::count(one.repetition.members, feature) > 0;
        });
      };
      if (std::ranges::any_of(owners, is_repeated) || !holds(distance_between(model_, a, b).premise) ||
          !tied.join(a, b))
        continue;
      text_ += std::exchange(titled, true) ? "" : "\n# thicknesses\n";
      add("distance", roles_.names[a] + " " + roles_.names[b], distance_between(model_, a, b));
      for (const int owner : owners)
        if (owner != kNone) placed_[owner] = true;
    }
  }

  std::vector<std::pair<int, int>> sides_across(int axis) const {
    std::vector<std::pair<int, int>> some;
    std::ranges::copy_if(sides_, std::back_inserter(some),
                         [&](const auto& sides) { return holds(perpendicular(model_, axis, sides.first)); });
    return some;
  }

  void add_sizes(std::span<const int> set) {
    const DesignFeature& first = layout_.features[set[0]];
    if (std::ranges::none_of(first.sizes, [](const auto& entry) { return entry.second.defining; })) return;
    text_ += fmt::format("\n# {}{}{}\n", set.size() > 1 ? fmt::format("{} x ", set.size()) : "", to_string(first.type),
                         first.through == true ? ", through" : "");
    for (const auto& [name, dimension] : first.sizes)
      if (dimension.defining) add(name, first.name, dimension.size.sum, dimension.size.is_angle);
    if (set.size() == 1) return;
    // A pattern stands for all of its features.
    std::set<int> left(set.begin() + 1, set.end());
    text_ += "similar " + first.name;
    for (const Pattern& pattern : layout_.patterns)
      if (const auto& members = pattern.repetition.members;
          std::ranges::all_of(members, [&](int i) { return std::ranges::binary_search(set, i); })) {
        text_ += " " + pattern.name;
        for (const int member : members) left.erase(member);
      }
    for (const int i : left) text_ += " " + layout_.features[i].name;
    text_ += '\n';
  }

  void add_pattern(const Pattern& pattern) {
    const std::vector<Link>& links = pattern.arrangement.links;
    if (links.empty() || !std::ranges::all_of(links, [&](const Link& link) { return holds(link.constraint); })) return;
    const std::vector<int>& members = pattern.repetition.members;
    const DesignFeature& first = layout_.features[members[0]];
    std::string counts = std::to_string(pattern.repetition.of ? pattern.repetition.count : count_of(members));
    for (auto copy = pattern.repetition.of; copy; copy = copy->of) counts += fmt::format(" x {}", copy->count);
    text_ += fmt::format("\n# {} pattern of {}, from {}\n", to_string(pattern.repetition.type), counts, first.name);
    const Repetition* repetition = &pattern.repetition;
    for (int i = 0; repetition != nullptr; ++i, repetition = repetition->of.get()) {
      const Arrangement::Level& level = pattern.arrangement.levels[i];
      if (level.spacing)
        add(repetition->type == PatternType::circular ? "radius" : "spacing", name_of_level(pattern, i),
            level.spacing->sum);
      if (level.turn) add("angle", name_of_level(pattern, i), level.turn->sum, true);
    }
    const bool is_anchored = std::ranges::any_of(members, [&](int i) { return placed_[i]; });
    for (const int member : members) placed_[member] = true;
    const std::vector<int> centre = centre_of(layout_, pattern);
    for (const auto& [a, b] : is_anchored ? decltype(sides_){} : sides_across(first.axis)) {
      if (!is_placed_along(design_, first, model_[a].axis)) continue;
      if (holds(solve::midway(centre, a, b))) {
        text_ += fmt::format("centred {} {} {}\n", pattern.name, face_names_[a], face_names_[b]);
      } else if (!first.is_open()) {
        add_distance(centre.size() == 1 ? pattern.name : first.name, centre.size() == 1 ? centre[0] : first.axis, a);
      }
    }
  }

  Design& design_;
  const solve::Model& model_;
  const Layout& layout_;
  std::span<const std::string> face_names_;
  const Roles& roles_;
  std::vector<std::pair<int, int>> sides_;  ///< Opposite outer planes, the larger first.
  std::vector<bool> placed_;
  std::string text_;
};

}  // namespace

void name_layout(Layout& layout, NameCounts& counts) {
  // By FeatureType. Faces have the f, and patterns the p.
  constexpr std::string_view kLetters = "hhhbxskrc";
  const auto next = [&](char letter) { return fmt::format("{}{}", letter, ++counts[letter]); };
  for (DesignFeature& feature : layout.features) feature.name = next(kLetters[static_cast<int>(feature.type)]);
  for (Pattern& pattern : layout.patterns) pattern.name = next('p');
}

std::string name_of_level(const Pattern& pattern, int level) {
  return level == 0 ? pattern.name : fmt::format("{}.{}", pattern.name, level);
}

void add_to_scope(const Layout& layout, solve::Scope& scope) {
  for (const DesignFeature& feature : layout.features) {
    solve::Referent thing{feature.axis != kNone && !feature.is_open() ? feature.axis : feature.lead,
                          std::string(to_string(feature.type))};
    for (const auto& [name, dimension] : feature.sizes)
      if (dimension.settable && !dimension.size.sum.terms.empty())
        thing.sizes[name] = {dimension.size.sum, dimension.size.is_angle, dimension.defining};
    scope.add(feature.name, std::move(thing));
  }
  for (const Pattern& pattern : layout.patterns) {
    const Repetition* repetition = &pattern.repetition;
    for (int i = 0; repetition != nullptr; ++i, repetition = repetition->of.get()) {
      const Arrangement::Level& level = pattern.arrangement.levels[i];
      solve::Referent thing{level.guide, fmt::format("{} pattern", to_string(repetition->type))};
      if (level.spacing)
        thing.sizes[repetition->type == PatternType::circular ? "radius" : "spacing"] = {level.spacing->sum};
      if (level.spacing && repetition->type == PatternType::circular)
        thing.sizes["diameter"] = {solve::Sum{}.add(level.spacing->sum, 2)};
      if (level.turn) thing.sizes["angle"] = {level.turn->sum, true};
      for (const int member : repetition->members) thing.members.push_back(layout.features[member].name);
      if (i == 0) thing.centre = centre_of(layout, pattern);
      scope.add(name_of_level(pattern, i), std::move(thing));
    }
  }
}

std::string write_intent(Design& design, const Layout& layout, std::span<const std::string> face_names,
                         const Roles& roles) {
  return IntentWriter(design, layout, face_names, roles).run();
}

}  // namespace trueup::intent
