#include "intent/edit.hpp"

#include <map>
#include <set>

#include "intent/beautify.hpp"
#include "intent/directions.hpp"
#include "intent/features/bevels.hpp"
#include "intent/features/names.hpp"
#include "solve/measure.hpp"
#include "solve/restore.hpp"

namespace trueup::intent {
namespace {

using solve::Constraint;
using solve::ConstraintList;
using solve::Element;
using solve::ElementType;
using solve::Quantity;

/// A face with no more points than this many for each variable was settled by its neighbours, not by them.
constexpr int kPointsPerVariable = 2;

ConstraintList list_of(const std::vector<Constraint>& constraints) {
  ConstraintList list;
  list.reserve(constraints.size());
  for (const Constraint& constraint : constraints) list.push_back(&constraint);
  return list;
}

/// Of those elements that are not yet `defined`, each after what it is defined by.
ConstraintList new_definitions(const Design& design, std::span<const int> elements, std::set<int>& defined) {
  ConstraintList list;
  for (const int id : elements) {
    const Constraint& definition = design.definition_of(id);
    if (definition.empty() || !defined.insert(id).second) continue;
    std::ranges::copy(new_definitions(design, elements_in(definition), defined), std::back_inserter(list));
    list.push_back(&definition);
  }
  return list;
}

bool nearly_holds(const Design& design, const Link& link) {
  return violation(design.model, link.constraint) <= 4 * design.faces[link.faces[0]].uncertainty.position;
}

/// A link that the data did not let hold exactly keeps what it misses by, so that an inaccurate pattern moves as one.
Constraint form_of(const Design& design, const Link& link) {
  Constraint constraint = link.constraint;
  if (!nearly_holds(design, link))
    for (solve::Condition& condition : constraint)
      condition.value = value_of(design.model, solve::Sum{condition.terms});
  return constraint;
}

/// The conditions that do not hold yet, and those that tie another size to one of theirs, as `similar` does.
std::vector<const solve::Condition*> edited_conditions(const solve::Model& model, const ConstraintList& stated) {
  std::vector<const solve::Condition*> edited;
  std::vector<const solve::Condition*> others;
  for (const Constraint* constraint : stated) {
    auto& into = violation(model, *constraint) > holding_limit(model) ? edited : others;
    for (const solve::Condition& condition : *constraint) into.push_back(&condition);
  }
  std::multimap<std::pair<Quantity, std::array<int, 3>>, const solve::Condition*> by_measure;
  for (const solve::Condition* condition : others)
    for (const solve::Measure& term : condition->terms) by_measure.insert({{term.quantity, term.of}, condition});
  for (size_t next = 0; next < edited.size(); ++next)
    for (const solve::Measure& term : edited[next]->terms) {
      const auto [first, last] = by_measure.equal_range({term.quantity, term.of});
      for (auto entry = first; entry != last; ++entry) edited.push_back(entry->second);
      by_measure.erase(first, last);
    }
  return edited;
}

/// A wall of a hole stays as far off the bore's axis as it is.
Constraint follows_bore(Design& design, solve::Model& model, int bore, int wall) {
  if (design.leader(Bond::axis, bore) == design.leader(Bond::axis, wall)) return solve::coaxial(bore, wall);
  Constraint constraint = solve::parallel(bore, wall);
  const Frame frame = Frame::about({}, model[bore].axis);
  for (const Vec3& way : {frame.x, frame.y}) {
    const solve::Sum offset = sum_of(
        measure(Quantity::along, wall, bore, model.add({.type = ElementType::direction, .axis = way, .fixed = true})));
    constraint += equal(offset, value_of(model, offset));
  }
  return constraint;
}

/// The faces whose direction or half angle the statements change.
std::set<int> turned_by(const solve::Model& model, const ConstraintList& stated) {
  std::vector<Constraint> singles;
  for (const Constraint* constraint : stated)
    for (const solve::Condition& condition : *constraint) singles.push_back({condition});
  std::set<int> turned;
  for (const solve::Condition* condition : edited_conditions(model, list_of(singles)))
    for (const solve::Measure& term : condition->terms)
      if (term.quantity == Quantity::angle || term.quantity == Quantity::half_angle)
        turned.insert({term.of[0], term.of[1]});
  return turned;
}

/// Constraints that each keep one thing about a face as it is.
class Pins {
 public:
  Pins(solve::Model& model, std::span<const Direction> directions) : model_(model), directions_(directions) {}

  void hold_sizes(int face) {
    if (model_[face].has_radius()) hold(measure(Quantity::radius, face));
    if (model_[face].is(ElementType::cone)) hold(measure(Quantity::half_angle, face));
  }

  void hold_direction(int face) {
    if (model_[face].has_direction())
      all.push_back(solve::parallel(face, add_fixed(ElementType::direction, {}, model_[face].axis)));
  }

  void hold_position(int face) {
    const Element surface = model_[face];
    const int point = add_fixed(ElementType::point, surface.origin, surface.axis);
    if (surface.is(ElementType::plane) || surface.has_centre())
      hold(measure(Quantity::along, point, face, surface.has_direction() ? face : point));
    if (surface.is(ElementType::plane)) return;
    // Along the part's own directions, so that a face that must move along one stays put along the other.
    const auto across = std::ranges::find_if(
        directions_, [&](const Direction& d) { return std::abs(dot(d.axis, surface.axis)) < kDegree; });
    const Frame frame =
        across != directions_.end() ? Frame::about({}, surface.axis, across->axis) : Frame::about({}, surface.axis);
    for (const Vec3& direction : {frame.x, frame.y})
      hold(measure(Quantity::along, face, point, add_fixed(ElementType::direction, {}, direction)));
  }

  /// What a face's place leaves open.
  void hold_reach(int face) {
    const Element surface = model_[face];
    if (surface.is(ElementType::torus)) hold(measure(Quantity::major_radius, face));
    if (!surface.is(ElementType::cone)) return;
    const int level = add_fixed(ElementType::point, surface.origin, surface.axis);
    hold(measure(Quantity::profile, level, face, face));
  }

  /// Which way a pattern's rows run, and where on its circle it starts.
  void hold_bearings(const Pattern& pattern, int first) {
    for (const Arrangement::Level& level : pattern.arrangement.levels) {
      if (level.guide == kNone) continue;
      if (!model_[level.guide].is_axial()) {
        hold_direction(level.guide);
        continue;
      }
      const Vec3 aside = normalized(cross(model_[level.guide].axis, model_[first].origin - model_[level.guide].origin));
      hold(measure(Quantity::along, first, level.guide, add_fixed(ElementType::direction, {}, aside)));
    }
  }

  void hold(const solve::Sum& sum) { all.push_back(equal(sum, value_of(model_, sum))); }

  std::vector<Constraint> all;

 private:
  void hold(const solve::Measure& measure) { hold(sum_of(measure)); }
  int add_fixed(ElementType type, const Vec3& origin, const Vec3& axis) {
    return model_.add({.type = type, .origin = origin, .axis = axis, .fixed = true});
  }

  solve::Model& model_;
  std::span<const Direction> directions_;
};

}  // namespace

Edit::Edit(Design& design, const Layout& layout, const std::set<std::string>& named)
    : design_(design), layout_(layout), firmed_(design.faces.size()), problem_{design.model} {
  for (int f = 0; f < design.face_count(); ++f) {
    const DesignFace& face = design.faces[f];
    if (count_of(face.points) <= kPointsPerVariable * design.model.variables_of(f))
      for (const auto points : {face.points, std::span(face.anchors)})
        firmed_[f].insert(firmed_[f].end(), points.begin(), points.end());
    problem_.samples.push_back({firmed_[f].empty() ? face.points : firmed_[f]});
  }
  // What features are measured by must follow their faces, and a pattern has a spacing only as long as it is one.
  std::set<int> defined;
  const auto define = [&](std::span<const int> elements, std::vector<Constraint>& into) {
    for (const Constraint* definition : new_definitions(design, elements, defined)) into.push_back(*definition);
  };
  for (const DesignFeature& feature : layout.features) {
    if (feature.axis != kNone) define(std::array{feature.axis}, problem_.constraints);
    for (const auto& entry : feature.sizes) define(elements_in(equal(entry.second.size.sum, 0)), problem_.constraints);
  }
  for (const Pattern& pattern : layout.patterns) {
    bool is_named = false;
    for (int level = 0; level < pattern.repetition.degree(); ++level)
      is_named |= named.contains(name_of_level(pattern, level));
    std::vector<Constraint>& into = is_named ? problem_.constraints : unnamed_patterns_;
    for (const Link& link : pattern.arrangement.links) {
      define(elements_in(link.constraint), into);
      into.push_back(form_of(design, link));
    }
  }
  problem_.given = count_of(problem_.constraints);
  restore(problem_.model, list_of(problem_.constraints), solve::metric_of(design.costs(design.model)));
}

bool Edit::fit_under(solve::Model& model, const ConstraintList& more, const SolverOptions& options) const {
  ConstraintList all = stated_;
  all.insert(all.end(), more.begin(), more.end());
  const std::vector<bool> rejected = find_rejected(model, all, metric_, count_of(stated_));
  ConstraintList kept;
  for (size_t i = 0; i < all.size(); ++i)
    if (!rejected[i]) kept.push_back(all[i]);
  return optimise(model, problem_, kept, options).converged;
}

bool Edit::is_within_noise(const solve::Model& model) const {
  const solve::Quadratics costs = design_.costs(model);
  for (int f = 0; f < design_.face_count(); ++f)
    if (design_.strain(f, model[f], costs[f].cost) > 2) return false;
  return true;
}

ConstraintList Edit::regularities() const {
  ConstraintList list;
  std::set<int> defined;
  for (const Regularity& regularity : design_.regularities)
    for (const Link& link : regularity.links) {
      if (!link.holds()) continue;
      std::ranges::copy(new_definitions(design_, elements_in(link.constraint), defined), std::back_inserter(list));
      list.push_back(&link.constraint);
    }
  return list;
}

std::vector<Constraint> Edit::structure(solve::Model& model) {
  std::vector<Constraint> all;
  for (const Regularity& regularity : design_.regularities)
    for (const Link& link : regularity.links) {
      if (!link.holds() || (regularity.type != RegularityType::tangent && regularity.type != RegularityType::topology))
        continue;
      for (const int id : elements_in(link.constraint))
        if (id >= design_.face_count()) all.push_back(design_.definition_of(id));
      all.push_back(link.constraint);
    }
  all.insert(all.end(), unnamed_patterns_.begin(), unnamed_patterns_.end());
  for (const DesignFeature& feature : layout_.features) {
    all.push_back(feature.structure);
    for (const int face : is_hole(feature.type) ? feature.faces : std::vector<int>{})
      if (face != feature.lead && design_.model[face].is_axial())
        all.push_back(follows_bore(design_, model, feature.lead, face));
  }
  for (int a = 0; a < design_.face_count(); ++a)
    for (const int b : design_.faces[a].neighbours)
      if (a < b && design_.leader(Bond::axis, a) == design_.leader(Bond::axis, b)) all.push_back(solve::coaxial(a, b));
  return all;
}

/// The faces of no feature, and then the others; of each, large ones before small ones, and last those that the user
/// names.
std::vector<std::vector<int>> Edit::pinning_order(const Manner& manner) const {
  std::vector<int> named;
  std::vector<bool> is_named(design_.faces.size());
  for (const solve::Condition* condition : edited_conditions(problem_.model, stated_))
    for (const solve::Measure& term : condition->terms)
      for (const int id : {term.of[manner.moves_first ? 0 : 1], term.of[manner.moves_first ? 1 : 0], term.of[2]})
        if (id != kNone && id < design_.face_count() && !is_named[id]) {
          is_named[id] = true;
          named.push_back(id);
        }
  std::vector<bool> in_feature(design_.faces.size());
  for (const DesignFeature& feature : layout_.features) {
    for (const int face : feature.faces) in_feature[face] = true;
    if (feature.top != kNone) in_feature[feature.top] = true;
  }
  std::vector<std::vector<int>> order(2);
  for (int f = 0; f < design_.face_count(); ++f)
    if (!is_named[f]) order[in_feature[f] ? 1 : 0].push_back(f);
  for (const int face : named) order[in_feature[face] ? 1 : 0].push_back(face);
  return order;
}

/// The pairs of planes whose distance is edited, and is no feature's size.
std::vector<std::pair<int, int>> Edit::edited_thicknesses() const {
  const auto is_flat = [&](int id) {
    return id != kNone && id < design_.face_count() && problem_.model[id].is(ElementType::plane);
  };
  std::set<std::pair<int, int>> sizes;
  for (const DesignFeature& feature : layout_.features)
    for (const auto& [name, dimension] : feature.sizes)
      if (const std::vector<int>& faces = dimension.size.faces; dimension.defining && faces.size() == 2)
        sizes.insert(std::minmax(faces[0], faces[1]));
  std::vector<std::pair<int, int>> pairs;
  for (const solve::Condition* condition : edited_conditions(problem_.model, stated_))
    if (const auto& [a, b, way] = condition->terms[0].of; condition->terms[0].quantity == Quantity::along &&
                                                          is_flat(a) && is_flat(b) &&
                                                          !sizes.contains(std::minmax(a, b)))
      pairs.emplace_back(a, b);
  return pairs;
}

/// That faces keep their distances from the two planes of an edited thickness.
std::vector<Constraint> Edit::followers(const Manner& manner) const {
  const solve::Model& model = problem_.model;
  const auto is_flat = [&](int id) { return model[id].is(ElementType::plane); };
  std::vector<Constraint> all;
  for (const auto& [a, b] : edited_thicknesses()) {
    const auto height = [&](int face, int over) { return sum_of(measure(Quantity::along, face, over, over)); };
    for (int f = 0; f < design_.face_count(); ++f) {
      const double lean = std::abs(dot(model[f].axis, model[a].axis));
      const bool has_height =
          is_flat(f) ? lean > std::cos(kDegree / 10) : model[f].is_axial() && lean < std::sin(kDegree / 10);
      if (f == a || f == b || !has_height) continue;
      const int nearer = std::abs(value_of(model, height(f, a))) < std::abs(value_of(model, height(f, b))) ? a : b;
      const double now = value_of(model, height(f, nearer));
      if (manner.stretches || (manner.keeps_flush && is_flat(f) && std::abs(now) < design_.part.precision.loose))
        all.push_back(equal(height(f, nearer), now));
    }
  }
  return all;
}

/// Sizes come before directions, and those before places. A row grows from its first feature, a circle about its
/// centre, and a slot or a pocket about its centre line.
std::vector<Constraint> Edit::pins(solve::Model& model, const Manner& manner) {
  const std::vector<Direction> directions = directions_of(design_);
  const std::vector<std::vector<int>> order = pinning_order(manner);
  Pins pins(model, directions);
  std::vector<int> anchors;
  for (const DesignFeature& feature : layout_.features)
    for (const auto& entry : feature.sizes)
      if (entry.second.defining) pins.hold(entry.second.size.sum);
  for (const Pattern& pattern : layout_.patterns) {
    for (const Size& spacing : spacings_of(pattern.arrangement)) pins.hold(spacing.sum);
    for (const Arrangement::Level& level : pattern.arrangement.levels)
      if (level.guide != kNone && model[level.guide].is_axial()) anchors.push_back(level.guide);
    anchors.push_back(layout_.features[pattern.repetition.members[0]].axis);
  }
  for (const DesignFeature& feature : layout_.features)
    if (feature.axis >= design_.face_count()) anchors.push_back(feature.axis);
  const auto hold_all = [&](void (Pins::*hold)(int), std::span<const int> elements) {
    for (const int id : elements) (pins.*hold)(id);
  };
  for (const auto hold : {&Pins::hold_sizes, &Pins::hold_direction})
    for (const std::vector<int>& faces : order) hold_all(hold, faces);
  const std::set<int> turned = turned_by(problem_.model, stated_);
  for (const DesignFeature& feature : layout_.features)
    for (const Size& width : bevels_of(design_, feature))
      if (std::ranges::none_of(width.faces, [&](int face) { return turned.contains(face); })) pins.hold(width.sum);
  for (const Pattern& pattern : layout_.patterns)
    pins.hold_bearings(pattern, layout_.features[pattern.repetition.members[0]].axis);
  for (const std::span<const int> elements : {std::span(order[0]), std::span<const int>(anchors), std::span(order[1])})
    hold_all(&Pins::hold_position, elements);
  for (const std::vector<int>& faces : order) hold_all(&Pins::hold_reach, faces);
  return std::move(pins.all);
}

int Edit::freedom_under(const solve::Model& model) const {
  std::set<int> used;
  for (const Constraint* constraint : stated_)
    for (const int id : elements_in(*constraint)) used.insert(id);
  int freedom = sweep(model, stated_).elimination.freedom();
  for (int id = design_.face_count(); id < design_.model.count(); ++id)
    freedom -= used.contains(id) ? 0 : model.variables_of(id);
  return freedom;
}

Edit::Result Edit::apply(const SolverOptions& options, bool with_regularities, const Manner& manner) {
  for (int f = 0; with_regularities && f < design_.face_count(); ++f)
    problem_.samples[f].weight *= square(design_.faces[0].slack / design_.faces[f].slack);
  metric_ =
      solve::metric_of(solve::Objective(problem_.model, problem_.samples, Distance::euclidean).expand(problem_.model));
  solve::Model model = problem_.model;
  solve::Selection selection = select_at_generic_point(model, problem_, metric_);
  stated_ = selection.accepted;
  Result result{{selection.verdicts.begin() + problem_.given, selection.verdicts.end()}, freedom_under(model)};
  for (solve::Verdict& verdict : result.verdicts)
    for (int& other : verdict.conflicts_with) other -= problem_.given;
  const auto holds = [&](const Constraint* constraint) {
    return violation(problem_.model, *constraint) <= holding_limit(model);
  };
  result.changed = !with_regularities || !std::ranges::all_of(stated_, holds);
  if (!result.changed) return result;

  const bool may_be_noise = with_regularities && manner.refits && is_within_noise(model);
  if (may_be_noise || !with_regularities) result.converged = fit_under(model, regularities(), options);
  result.has_choice = may_be_noise;
  if (with_regularities && !(may_be_noise && is_within_noise(model))) {
    result.is_edit = true;
    result.has_choice = !edited_thicknesses().empty();
    model = problem_.model;
    std::vector<Constraint> more = structure(model);
    std::ranges::move(followers(manner), std::back_inserter(more));
    std::ranges::move(pins(model, manner), std::back_inserter(more));
    restore(model, stated_, metric_);
    result.converged = fit_under(model, list_of(more), options);
  }
  for (int id = 0; id < design_.model.count(); ++id) design_.model[id] = model[id];
  tidy(design_);
  for (Regularity& regularity : design_.regularities)
    for (Link& link : regularity.links)
      if (link.holds() && violation(design_.model, link.constraint) > holding_limit(model))
        link.outcome = Outcome::overruled;
  return result;
}

void follow_edit(const Design& design, Layout& layout) {
  for (DesignFeature& feature : layout.features)
    if (feature.type == FeatureType::chamfer) measure_chamfer(design.model, feature);
  // A row's own direction and spacing may lag behind a fit that is within the noise.
  const auto is_broken = [&](const Link& link) {
    return violation(design.model, link.constraint) > link.gap + design.part.precision.loose &&
           !nearly_holds(design, link);
  };
  std::erase_if(layout.patterns,
                [&](const Pattern& pattern) { return std::ranges::any_of(pattern.arrangement.links, is_broken); });
}

}  // namespace trueup::intent
