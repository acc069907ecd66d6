#include "intent/arrangements.hpp"

#include <map>

#include "intent/repetition_gaps.hpp"
#include "solve/equations.hpp"
#include "solve/measure.hpp"

namespace trueup::intent {
namespace {

using solve::Constraint;
using solve::ElementType;
using solve::Quantity;
using solve::Sum;

constexpr size_t kReferenceAxes = 16;

class Arranger {
 public:
  Arranger(Design& design, const std::vector<Direction>& directions, std::span<const AxialElement> axial_elements,
           AxialElement first)
      : design_(design),
        model_(design.model),
        directions_(directions),
        axial_elements_(axial_elements),
        up_(first.axis == first.face ? design.leader(Bond::direction, first.face) : first.axis),
        first_(first.face),
        first_axis_(first.axis) {}

  Arrangement run(const Repetition& repetition) && {
    whole_ = &repetition;
    for (const Repetition* level = &repetition; level != nullptr; level = level->of.get()) {
      if (level->type == PatternType::linear) add_row(*level);
      if (level->type == PatternType::circular) add_ring(*level);
      if (level->type == PatternType::mirror) add_mirror(*level);
    }
    return std::move(result_);
  }

 private:
  const Vec3& up() const { return model_[up_].axis; }
  static Sum along(int to, int from, int direction) { return sum_of(measure(Quantity::along, to, from, direction)); }
  Size size(const Sum& sum, double uncertainty, bool is_angle = false) const {
    return {sum, {first_}, uncertainty, is_angle};
  }
  double uncertainty() const { return 2 * design_.faces[first_].uncertainty.position; }

  int add_direction(const Vec3& axis, int also_square_to = kNone) {
    const int id = design_.add_auxiliary({.type = ElementType::direction, .axis = axis});
    design_.define(id, perpendicular(model_, id, up_) +
                           (also_square_to != kNone ? perpendicular(model_, id, also_square_to) : Constraint{}));
    return id;
  }

  /// Ties each member to its like in the copy before, or across a gap.
  template <class Tie>
  void tie_copies(const Repetition& level, Tie tie) {
    for (const Stride& stride : strides_of(*whole_, level)) {
      const AxialElement& from = axial_elements_[stride.from];
      const AxialElement& to = axial_elements_[stride.to];
      Link& link = result_.links.emplace_back(Link{tie(from.axis, to.axis, stride.copies), {from.face, to.face}});
      link.gap = violation(model_, link.constraint);
    }
  }

  void add_bearing(int guide, double length) {
    const double limit =
        uncertainty() / length + design_.faces[design_.leader(Bond::direction, first_)].uncertainty.direction;
    const auto add = [&](Constraint constraint, int face) {
      result_.bearings.push_back({std::move(constraint), {first_, face}});
      result_.bearings.back().gap = violation(model_, result_.bearings.back().constraint);
    };
    for (const Direction& direction :
         std::span(directions_).first(std::min(kImportantDirections, count_of(directions_))))
      if (norm(cross(direction.axis, model_[guide].axis)) <= limit + direction.uncertainty)
        return add(solve::parallel(direction.leader, guide), direction.leader);
    for (const Arrangement::Level& outer : result_.levels)
      if (outer.guide != kNone && model_[outer.guide].is(ElementType::direction) &&
          std::abs(dot(model_[outer.guide].axis, model_[guide].axis)) <= 2 * limit)
        return add(perpendicular(model_, outer.guide, guide), first_);
  }

  void add_row(const Repetition& row) {
    const Vec3 step = reject(row.step, up());
    if (norm(step) <= 2 * uncertainty()) {
      result_.levels.emplace_back();
      return;
    }
    const int guide = add_direction(normalized(step));
    const int aside = add_direction(cross(up(), normalized(step)), guide);
    const Sum pitch =
        sum_of(measure(Quantity::radius, design_.add_auxiliary({.type = ElementType::length, .radius = norm(step)})));
    tie_copies(row, [&](int from, int to, int copies) {
      return equal(along(to, from, guide), Sum{}.add(pitch, copies)) + equal(along(to, from, aside), 0);
    });
    add_bearing(guide, norm(step) * (row.count - 1));
    result_.levels.push_back({size(pitch, uncertainty()), {}, guide});
  }

  void add_ring(const Repetition& ring) {
    if (norm(cross(ring.axis.direction, up())) > kDegree) {
      result_.levels.emplace_back();
      return;
    }
    const int guide = design_.add_auxiliary({ElementType::line, ring.axis.foot(model_[first_axis_].origin),
                                             std::copysign(1, dot(up(), ring.axis.direction)) * up()});
    design_.define(guide, solve::parallel(up_, guide));
    const auto radius = [&](int axis) { return sum_of(measure(Quantity::axis_distance, axis, guide)); };
    Arrangement::Level level{size(radius(first_axis_), uncertainty()), {}, guide};
    Sum turn{.constant = model_.arc(ring.turn)};
    if (!ring.is_full_circle()) {
      turn = sum_of(
          measure(Quantity::half_angle, design_.add_auxiliary({.type = ElementType::angle, .half_angle = ring.turn})));
      level.turn = size(turn, model_.arc(uncertainty() / value_of(model_, radius(first_axis_))), true);
    }
    tie_copies(ring, [&](int from, int to, int copies) {
      const solve::Measure between{
          .quantity = Quantity::turn, .of = {from, to, guide}, .place = {copies * ring.turn, 0, 0}};
      return equal(radius(from), radius(to)) + equal(sum_of(between), Sum{}.add(turn, copies));
    });
    result_.levels.push_back(std::move(level));
  }

  void add_mirror(const Repetition& mirror) {
    // Across their own direction, mirrored axes are simply aligned.
    if (std::abs(dot(mirror.axis.direction, up())) > kDegree) {
      result_.levels.emplace_back();
      return;
    }
    const Vec3 normal = normalized(reject(mirror.axis.direction, up()));
    const int guide = design_.add_auxiliary({ElementType::plane, mirror.axis.origin, normal});
    design_.define(guide, perpendicular(model_, guide, up_));
    const int aside = add_direction(cross(up(), normal), guide);
    tie_copies(mirror, [&](int from, int to, int) {
      return equal(along(guide, from, guide), along(to, guide, guide)) + equal(along(to, from, aside), 0);
    });
    add_bearing(guide, mirror.spacing);
    result_.levels.push_back({.guide = guide});
  }

  Design& design_;
  const solve::Model& model_;
  const std::vector<Direction>& directions_;
  std::span<const AxialElement> axial_elements_;
  const Repetition* whole_ = nullptr;
  int up_;
  int first_;
  int first_axis_;
  Arrangement result_;
};

RegularityType type_of(const Repetition& repetition) {
  if (repetition.type == PatternType::mirror) return RegularityType::mirrored;
  if (repetition.type == PatternType::circular) return RegularityType::axes_on_cylinder;
  return repetition.of ? RegularityType::axes_on_grid : RegularityType::axes_on_line;
}

void propose_among(Design& design, const std::vector<Direction>& directions, const Direction& direction,
                   std::span<const int> axes, Proposals& proposals, std::vector<Size>& spacings) {
  std::vector<Spot> spots;
  std::vector<double> uncertainties;
  std::vector<AxialElement> axial_elements;
  for (const int face : axes) {
    axial_elements.push_back({face, face});
    spots.push_back(
        {design.centre() + reject(design.model[face].origin - design.centre(), direction.axis), direction.axis, true});
    uncertainties.push_back(design.faces[face].uncertainty.position);
  }
  Setting setting =
      setting_for(design, directions, {.direction = direction.uncertainty, .position = quantile(uncertainties, 0.5)});
  setting.thorough = false;
  for (const Repetition& repetition : find_repetitions(spots, setting)) {
    if (count_of(repetition.members) < 3 || repetition.type == PatternType::mirror) continue;
    const Arrangement arrangement = arrange(design, directions, repetition, axial_elements);
    if (arrangement.links.empty()) continue;
    proposals.push_back(regularity_of(design, repetition, arrangement));
    std::ranges::copy(spacings_of(arrangement), std::back_inserter(spacings));
  }
}

}  // namespace

Setting setting_for(Design& design, const std::vector<Direction>& directions, const FaceUncertainty& uncertainty) {
  Setting setting{
      .tolerance = uncertainty.position, .angle_tolerance = uncertainty.direction, .with_gaps = design.allows_gaps};
  for (const Direction& direction : std::span(directions).first(std::min(kImportantDirections, count_of(directions))))
    if (std::ranges::any_of(direction.faces, [&](int face) { return design.model[face].is(ElementType::plane); }))
      setting.directions.push_back(direction.axis);
  for (int f = 0; f < design.face_count() && setting.axes.size() < kReferenceAxes; ++f)
    if (design.model[f].is_axial() && design.leads(Bond::axis, f))
      setting.axes.push_back({design.model[f].origin, design.model[f].axis});
  return setting;
}

Arrangement arrange(Design& design, const std::vector<Direction>& directions, const Repetition& repetition,
                    std::span<const AxialElement> axial_elements) {
  const AxialElement& first = axial_elements[repetition.members[0]];
  const auto is_parallel = [&](int spot) {
    return norm(cross(design.model[axial_elements[spot].axis].axis, design.model[first.axis].axis)) <=
           2 * design.faces[first.face].uncertainty.direction;
  };
  if (!std::ranges::all_of(repetition.members, is_parallel))
    return {.levels = std::vector<Arrangement::Level>(repetition.degree())};
  return Arranger(design, directions, axial_elements, first).run(repetition);
}

Regularity regularity_of(const Design& design, const Repetition& repetition, const Arrangement& arrangement) {
  Regularity regularity{type_of(repetition), arrangement.links};
  std::ranges::copy(arrangement.bearings, std::back_inserter(regularity.links));
  if (const auto& spacing = arrangement.levels[0].spacing) regularity.value = value_of(design.model, spacing->sum);
  return regularity;
}

std::vector<Size> spacings_of(const Arrangement& arrangement) {
  std::vector<Size> spacings;
  for (const Arrangement::Level& level : arrangement.levels)
    for (const auto& size : {level.spacing, level.turn})
      if (size) spacings.push_back(*size);
  return spacings;
}

std::vector<Size> propose_arrangements(Design& design, const std::vector<Direction>& directions,
                                       const std::vector<bool>& arranged, Proposals& proposals) {
  std::vector<Size> spacings;
  for (const Direction& direction : directions) {
    std::map<std::pair<ElementType, int>, std::vector<int>> alike;
    for (const Site& site : axes_of(design, direction)) {
      if (arranged[site.element]) continue;
      const ElementType type = design.model[site.element].type;
      alike[{type, design.leader(type == ElementType::cone ? Bond::half_angle : Bond::radius, site.element)}].push_back(
          site.element);
    }
    for (const auto& entry : alike)
      if (entry.second.size() >= 3) propose_among(design, directions, direction, entry.second, proposals, spacings);
  }
  return spacings;
}

}  // namespace trueup::intent
