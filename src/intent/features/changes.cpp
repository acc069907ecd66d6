#include "intent/features/changes.hpp"

#include <set>

#include "intent/features/bevels.hpp"
#include "intent/features/names.hpp"

namespace trueup::intent {
namespace {

using solve::ElementType;
using solve::Quantity;

class ChangeList {
 public:
  ChangeList(Design& design, const solve::Model& before, std::span<const std::string> face_names, double least)
      : design_(design), before_(before), face_names_(face_names), least_(least), in_feature_(design.faces.size()) {}

  void add_feature(const DesignFeature& feature) {
    DesignFeature was = feature;
    if (was.type == FeatureType::chamfer) measure_chamfer(before_, was);
    for (const auto& [word, dimension] : feature.sizes)
      add(word, {feature.name}, was.sizes.at(word).size.sum, dimension.size.sum);
    for (const int face : feature.faces) in_feature_[face] = true;
    if (feature.top != kNone) in_feature_[feature.top] = true;
  }

  void add_pattern(const Pattern& pattern) {
    const Repetition* repetition = &pattern.repetition;
    for (int i = 0; repetition != nullptr; ++i, repetition = repetition->of.get()) {
      const Arrangement::Level& level = pattern.arrangement.levels[i];
      const bool is_round = repetition->type == PatternType::circular;
      if (level.spacing) add(is_round ? "radius" : "spacing", {name_of_level(pattern, i)}, level.spacing->sum);
      if (level.turn) add("angle", {name_of_level(pattern, i)}, level.turn->sum);
    }
  }

  void add_face(int face) {
    if (in_feature_[face]) return;
    const solve::Element& surface = before_[face];
    const auto add_own = [&](const char* word, Quantity quantity) {
      add(word, {face_names_[face]}, sum_of(measure(quantity, face)));
    };
    if (surface.has_radius()) add_own("radius", Quantity::radius);
    if (surface.is(ElementType::torus)) add_own("major_radius", Quantity::major_radius);
    if (surface.is(ElementType::cone)) add_own("half_angle", Quantity::half_angle);
    for (const int other : design_.faces[face].neighbours)
      if (other > face && !in_feature_[other] && surface.is(ElementType::plane) &&
          before_[other].is(ElementType::plane))
        add("angle", {face_names_[face], face_names_[other]}, angle_between(before_, face, other, true));
  }

  /// From each plane of no feature to the next, and over all.
  void add_distances(const Direction& direction) {
    std::vector<int> planes;
    std::ranges::copy_if(direction.faces, std::back_inserter(planes),
                         [&](int face) { return before_[face].is(ElementType::plane) && !in_feature_[face]; });
    std::ranges::stable_sort(planes, {}, [&](int face) {
      return std::round(dot(before_[face].origin - before_[direction.leader].origin, before_[direction.leader].axis) /
                        design_.part.precision.loose);
    });
    std::set<std::pair<int, int>> pairs;
    for (size_t i = 1; i < planes.size(); ++i) pairs.insert(std::minmax(planes[i - 1], planes[i]));
    if (const auto sides = outer_planes(design_, direction)) pairs.insert(std::minmax(sides->first, sides->second));
    for (const auto& [a, b] : pairs)
      if (norm(cross(design_.model[a].axis, design_.model[b].axis)) * before_.size() <= least_)
        add("distance", {face_names_[a], face_names_[b]}, distance_between(before_, a, b));
  }

  std::vector<SizeChange> changes;

 private:
  void add(const std::string& word, std::vector<std::string> names, const solve::Sum& sum) {
    add(word, std::move(names), sum, sum);
  }

  void add(const std::string& word, std::vector<std::string> names, const solve::Sum& old_sum, const solve::Sum& sum) {
    const double was = std::abs(value_of(before_, old_sum));
    const double now = std::abs(value_of(design_.model, sum));
    const double unit = word.ends_with("angle") ? before_.arc(1) : 1;
    if (std::abs(now - was) > least_ && std::ranges::count(names, std::string()) == 0)
      changes.push_back({word, std::move(names), was / unit, now / unit});
  }

  Design& design_;
  const solve::Model& before_;
  std::span<const std::string> face_names_;
  double least_;
  std::vector<bool> in_feature_;
};

}  // namespace

std::vector<SizeChange> list_changes(Design& design, const Layout& layout, const solve::Model& before,
                                     std::span<const std::string> face_names, double least) {
  ChangeList list(design, before, face_names, least);
  for (const DesignFeature& feature : layout.features) list.add_feature(feature);
  for (const Pattern& pattern : layout.patterns) list.add_pattern(pattern);
  for (int face = 0; face < design.face_count(); ++face) list.add_face(face);
  for (const Direction& direction : directions_of(design)) list.add_distances(direction);
  return std::move(list.changes);
}

}  // namespace trueup::intent
