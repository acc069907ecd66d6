#include "solve/language/meaning.hpp"

#include <fmt/core.h>

#include <functional>

#include "io/text.hpp"
#include "solve/equations.hpp"
#include "solve/offset.hpp"

namespace trueup::solve {
namespace {

constexpr double kRightAngle = 90;
constexpr double kStraightAngle = 180;

bool is_plane(const Element& e) { return e.is(ElementType::plane); }
bool has_direction(const Element& e) { return e.has_direction(); }
bool has_position(const Element& e) { return is_plane(e) || e.is_axial() || e.has_centre(); }

class Interpreter {
 public:
  Interpreter(const Statement& statement, const Scope& scope, Model& model, QuadricParts& parts,
              std::span<const Samples> samples)
      : statement_(statement), scope_(scope), model_(model), parts_(parts), samples_(samples) {}

  Constraint run() {
    if (statement_.kind == StatementKind::comparison) return comparison();
    if (statement_.kind == StatementKind::equal_sizes) return equal_sizes();
    if (statement_.kind == StatementKind::placement) return placement();
    return relation();
  }

 private:
  /// Where a quadric itself will not do, its centre or else its axis stands for it. kNone if neither will.
  template <class Test>
  int part_of(int quadric, Test fits) const {
    const bool is_flat = model_[quadric].elliptic;
    const bool is_about_axes = !is_flat && (statement_.verb.is("coaxial") || statement_.verb.is("collinear"));
    if (!is_about_axes && std::invoke(fits, Element{.type = ElementType::point}) && parts_.centre(quadric) != kNone)
      return parts_.centre(quadric);
    return std::invoke(fits, Element{.type = is_flat ? ElementType::plane : ElementType::line}) ? parts_.axis(quadric)
                                                                                                : kNone;
  }

  template <class Test>
  int element(const Token& name, Test fits, std::string_view wanted) const {
    int id = scope_.element(name);
    if (!std::invoke(fits, model_[id])) id = model_[id].is(ElementType::quadric) ? part_of(id, fits) : kNone;
    if (id == kNone)
      fail_at(name, fmt::format("{} is of type {}; expected {}", io::quote(name.text), scope_[name].kind, wanted));
    return id;
  }

  int of_type(const Token& name, ElementType type) const {
    return element(
        name, [=](const Element& e) { return e.is(type); }, fmt::format("type {}", scope_.kind_of(type)));
  }
  int directed(const Token& name) const { return element(name, has_direction, "something with a direction"); }
  int placed(const Token& name) const { return element(name, has_position, "a plane, an axis or a centre"); }
  int centred(const Token& name) const { return element(name, &Element::has_centre, "a point, a sphere or a torus"); }

  void check_distinct(std::span<const Token> names) const {
    for (size_t i = 1; i < names.size(); ++i)
      if (names[i].text == names[0].text) fail_at(names[i], fmt::format("{} is named twice", io::quote(names[i].text)));
  }

  void check_unit(bool is_angle) const {
    if (const auto& unit = statement_.unit; unit && is_angle != (unit->is("deg") || unit->is("°")))
      fail_at(*unit, is_angle ? "an angle is given in degrees" : "a length is given in mm or in");
  }

  /// As on a drawing: the angle of an axis to a plane is not that to its normal.
  Sum drawn_angle(int a, int b, bool obtuse) const {
    const bool opposed = dot(model_[a].axis, model_[b].axis) < 0;
    if (is_plane(model_[a]) == is_plane(model_[b])) return angle_between(model_, a, b, opposed != obtuse);
    return Sum{.constant = model_.arc(kPi / 2)}.add(angle_between(model_, a, b, opposed), obtuse ? 1 : -1);
  }

  /// Where the directions coincide an angle has no slope, so that takes two equations of its own.
  Constraint at_angle(int a, int b, double degrees) const {
    const double to_direction = degrees + (is_plane(model_[a]) == is_plane(model_[b]) ? 0 : kRightAngle);
    const double aligned = std::abs(std::remainder(to_direction, kStraightAngle));
    if (!statement_.tolerance && aligned == 0) return parallel(a, b);
    if (const auto& within = statement_.tolerance; within && aligned == 0)
      return at_most(angle_between(model_, a, b, dot(model_[a].axis, model_[b].axis) < 0),
                     model_.arc(*within * kDegree));
    return compare(drawn_angle(a, b, degrees > kRightAngle), degrees, true);
  }

  Constraint compare(const Sum& sum, double value, bool is_angle) const {
    check_unit(is_angle);
    const double unit = is_angle ? model_.arc(kDegree) : 1;
    if (statement_.verb.is("<=")) return at_most(sum, unit * value);
    if (statement_.verb.is(">=")) return at_least(sum, unit * value);
    const double within = statement_.tolerance.value_or(0);
    if (within == 0) return equal(sum, unit * value);
    return at_least(sum, unit * (value - within)) + at_most({sum.terms, sum.constant}, unit * (value + within));
  }

  Constraint meet(int a, int b) const {
    return statement_.tolerance > 0.0 ? compare(distance_between(model_, a, b), 0, false) : touching(model_, a, b);
  }

  Size feature_size(const Token& word, const Token& name) const {
    const Referent& thing = scope_[name];
    if (const auto found = thing.sizes.find(word.text); found != thing.sizes.end()) return found->second;
    if (word.is("radius") && thing.sizes.contains("diameter")) return {Sum{}.add(thing.sizes.at("diameter").sum, 0.5)};
    std::vector<std::string> known;
    known.reserve(thing.sizes.size());
    for (const auto& entry : thing.sizes) known.push_back(entry.first);
    fail_at(word, fmt::format("the {} {} has no {} that can be set{}", thing.kind, io::quote(name.text), word.text,
                              suggest(word.text, known)));
  }

  /// A pattern stands for all of its features.
  Constraint similar(std::span<const Token> names) const {
    std::vector<Token> features;
    for (const Token& name : names)
      for (const std::string& member : scope_[name].members.empty() ? std::vector{name.text} : scope_[name].members)
        features.push_back({member, name.line, name.column});
    const Referent& first = scope_[features[0]];
    Constraint all;
    for (const Token& name : features) {
      if (scope_[name].sizes.empty() || scope_[name].kind != first.kind)
        fail_at(name, fmt::format("{} is of type {}; expected features of one type", io::quote(name.text),
                                  scope_[name].kind));
      for (const auto& [word, size] : first.sizes)
        if (size.defining && name.text != features[0].text)
          all += equal(size.sum, feature_size({word, name.line, name.column}, name).sum);
    }
    return all;
  }

  Constraint between_planes(std::span<const Token> names) const {
    const std::vector<int>& centre = scope_[names[0]].centre;
    const int a = of_type(names[1], ElementType::plane);
    const int b = of_type(names[2], ElementType::plane);
    return parallel(a, b) + midway(centre.empty() ? std::vector{placed(names[0])} : centre, a, b);
  }

  Size quadric_size(const Token& word, const Token& name) const {
    const int id = scope_.element(name);
    const bool is_round = word.is("radius") || word.is("diameter");
    const auto radius =
        is_round ? parts_.radius(id) : parts_.radius(id, word.text.substr(0, word.text.rfind("_radius")));
    if (!radius)
      fail_at(word, fmt::format("the {} {} has no {}, as its points lie", scope_[name].kind, io::quote(name.text),
                                word.text));
    return {Sum{}.add(*radius, word.is("diameter") ? 2 : 1)};
  }

  Size own_size(const Token& word, const Token& name) const {
    const auto size = [](Quantity quantity, int id) { return sum_of(measure(quantity, id)); };
    if (const Referent& thing = scope_[name]; !thing.sizes.empty() || !thing.members.empty())
      return feature_size(word, name);
    if (const int id = scope_[name].element; id != kNone && model_[id].is(ElementType::quadric))
      return quadric_size(word, name);
    if (std::ranges::none_of(std::array{"radius", "diameter", "half_angle", "major_radius", "length", "angle"},
                             [&](const char* own) { return word.is(own); }))
      fail_at(name,
              fmt::format("{} is of type {}, which has no {}", io::quote(name.text), scope_[name].kind, word.text));
    if (word.is("half_angle")) return {size(Quantity::half_angle, of_type(name, ElementType::cone)), true};
    if (word.is("major_radius")) return {size(Quantity::major_radius, of_type(name, ElementType::torus))};
    if (word.is("length")) return {size(Quantity::radius, of_type(name, ElementType::length))};
    if (word.is("angle") && model_[scope_.element(name)].is(ElementType::cone))
      return {Sum{}.add(size(Quantity::half_angle, scope_.element(name)), 2), true};
    if (word.is("angle")) return {size(Quantity::half_angle, of_type(name, ElementType::angle)), true};
    const int id = element(name, &Element::has_radius, "something with one radius");
    return {Sum{}.add(size(Quantity::radius, id), word.is("diameter") ? 2 : 1)};
  }

  Size size_of(const Addend& addend, bool obtuse = false) const {
    const std::vector<Token>& names = addend.names;
    if (!addend.word) {
      const auto is_scalar = [](const Element& e) { return e.is(ElementType::length) || e.is(ElementType::angle); };
      const bool is_angle = model_[element(names[0], is_scalar, "a size, such as its radius")].is(ElementType::angle);
      return own_size({is_angle ? "angle" : "length"}, names[0]);
    }
    if (names.size() == 1) return own_size(*addend.word, names[0]);
    check_distinct(names);
    if (addend.word->is("angle")) return {drawn_angle(directed(names[0]), directed(names[1]), obtuse), true};
    return {distance_between(model_, placed(names[0]), placed(names[1]))};
  }

  void check_alike(const Size& size, const Size& first, const Addend& addend) const {
    if (size.is_angle != first.is_angle)
      fail_at(addend.word.value_or(addend.names[0]), "a length is compared with an angle");
  }

  Constraint one_size_is(const Addend& addend, double value) const {
    const Size size = size_of(addend, value > kRightAngle);
    const Quantity quantity = size.sum.terms[0].quantity;
    const bool is_radius =
        (quantity == Quantity::radius || quantity == Quantity::semi_axis) && addend.word && !addend.word->is("length");
    const bool is_equality = statement_.verb.is("=");
    if (is_equality && (is_radius ? value <= 0 : value < 0) && addend.word && !addend.word->is("length"))
      fail_at(statement_.verb, fmt::format("'{}' cannot be {}", addend.word->text, value + 0.0));
    if (is_equality && addend.names.size() == 2) {
      const int a = size.is_angle ? directed(addend.names[0]) : placed(addend.names[0]);
      const int b = size.is_angle ? directed(addend.names[1]) : placed(addend.names[1]);
      check_unit(size.is_angle);
      if (size.is_angle && value > kStraightAngle) fail_at(statement_.verb, "an angle is at most 180");
      if (size.is_angle) return at_angle(a, b, value);
      if (value == 0) return meet(a, b);
    }
    return compare(size.sum, value, size.is_angle);
  }

  Constraint comparison() const {
    std::vector<const Addend*> sized;
    double value = 0;
    for (const Addend& addend : statement_.addends) {
      if (addend.names.empty()) value -= addend.factor;
      if (!addend.names.empty()) sized.push_back(&addend);
    }
    if (sized.size() == 1 && sized[0]->factor == 1) return one_size_is(*sized[0], value);
    Size total{.is_angle = size_of(*sized[0]).is_angle};
    for (const Addend* addend : sized) {
      const Size size = size_of(*addend);
      check_alike(size, total, *addend);
      total.sum.add(size.sum, addend->factor);
    }
    return compare(total.sum, value, total.is_angle);
  }

  Constraint equal_sizes() const {
    const Size first = size_of(statement_.addends[0]);
    Constraint all;
    for (const Addend& addend : std::span(statement_.addends).subspan(1)) {
      const Size size = size_of(addend);
      check_alike(size, first, addend);
      all += equal(first.sum, size.sum);
    }
    return all;
  }

  Constraint placement() {
    const std::vector<double>& numbers = statement_.numbers;
    const Token& name = statement_.names[0];
    if (count_of(numbers) != (scope_.is_planar() ? 2 : 3))
      fail_at(statement_.verb, fmt::format("expected {} coordinates", scope_.is_planar() ? 2 : 3));
    const Vec3 vector{numbers[0], numbers[1], scope_.is_planar() ? 0 : numbers[2]};
    if (statement_.verb.is("position")) {
      const int id = placed(name);
      const int point = model_.add({.origin = vector, .fixed = true});
      return model_[id].has_centre() ? coincident(id, point) : touching(model_, id, point);
    }
    if (!(norm(vector) > 0)) fail_at(statement_.verb, "a direction cannot be zero");
    const int id = directed(name);
    const Vec3 axis = normalized(scope_.is_planar() && is_plane(model_[id]) ? cross(vector, {0, 0, 1}) : vector);
    return parallel(id, model_.add({.type = ElementType::direction, .axis = axis, .fixed = true}));
  }

  /// The samples of either surface, by how far the other is from touching there.
  std::vector<std::pair<double, Vec3>> contacts_of(int a, int b) const {
    constexpr size_t kLooks = 64;
    std::vector<std::pair<double, Vec3>> contacts;
    for (const int id : {a, b}) {
      const auto points = id < count_of(samples_) ? samples_[id].points : std::span<const Vec3>{};
      for (size_t i = 0; i < points.size(); i += points.size() / kLooks + 1) {
        std::array<Slope, 2> slopes;
        const double gap =
            SurfaceOffset(model_[a]).at(points[i], slopes[0]) - SurfaceOffset(model_[b]).at(points[i], slopes[1]);
        contacts.emplace_back(std::abs(gap) + model_.size() * norm(cross(slopes[0].origin, slopes[1].origin)),
                              points[i]);
      }
    }
    std::ranges::stable_sort(contacts, {}, &std::pair<double, Vec3>::first);
    return contacts;
  }

  /// Few samples lie at a sharp tip, so the best are followed to where the surfaces come nearest, and judged there.
  Constraint touch(int a, int b) const {
    constexpr size_t kFollowed = 12;
    constexpr double kShareOfMiss = 0.01;
    Constraint best = tangent(model_, a, b, model_[a].origin);
    if (best[0].terms[0].quantity != Quantity::clearance) return best;
    const auto contacts = contacts_of(a, b);
    double least = INFINITY;
    for (const auto& [miss, place] : std::span(contacts).first(std::min(kFollowed, contacts.size()))) {
      Constraint there = tangent(model_, a, b, place);
      if (const double left = violation(model_, there) + kShareOfMiss * miss; left < least) {
        least = left;
        best = std::move(there);
      }
    }
    return best;
  }

  Constraint lies_on(const Token& first, const Token& second) const {
    const int a = element(
        first, [](const Element& e) { return e.has_centre() || e.is_axial(); }, "a point or an axis");
    const int b = element(
        second, [](const Element& e) { return e.is_surface() || has_position(e); }, "a surface, a line or a point");
    if (!model_[b].is_surface()) return model_[a].is_axial() && model_[b].is_axial() ? same_axis(a, b) : meet(a, b);
    if (is_plane(model_[b])) return meet(a, b);
    const Constraint along =
        model_[a].has_centre() ? Constraint{} : parallel(a, of_type(second, ElementType::cylinder));
    return along + compare(sum_of(measure(Quantity::offset, a, b)), 0, false);
  }

  Constraint same_axis(int a, int b) const {
    if (!(statement_.tolerance > 0.0)) return coaxial(a, b);
    return parallel(a, b) + at_most(sum_of(measure(Quantity::axis_distance, b, a)), *statement_.tolerance);
  }

  Constraint pair(const Token& first, const Token& second) const {
    const Token& verb = statement_.verb;
    if (verb.is("parallel")) return at_angle(directed(first), directed(second), 0);
    if (verb.is("perpendicular")) return at_angle(directed(first), directed(second), kRightAngle);
    if (verb.is("on")) return lies_on(first, second);
    if (verb.is("coplanar") || (verb.is("collinear") && scope_.is_planar()))
      return meet(of_type(first, ElementType::plane), of_type(second, ElementType::plane));
    if (verb.is("tangent")) {
      const int a = element(first, &Element::is_surface, "a surface");
      const int b = element(second, &Element::is_surface, "a surface");
      return touch(a, b);
    }
    const auto axial = [&](const Token& name) { return element(name, &Element::is_axial, "something with an axis"); };
    if (verb.is("intersect")) return compare({{measure(Quantity::skew, axial(first), axial(second))}}, 0, false);
    const int a = placed(first);
    const int b = placed(second);
    if (verb.is("coincident") && model_[a].has_centre() && model_[b].has_centre() && !statement_.tolerance)
      return coincident(a, b);
    if (verb.is("coincident") && (is_plane(model_[a]) || is_plane(model_[b]))) return meet(a, b);
    const auto round = [&](const Token& name) {
      return model_[placed(name)].has_centre() ? placed(name) : axial(name);
    };
    return model_[round(first)].is_axial() && model_[round(second)].is_axial() ? same_axis(a, b) : meet(a, b);
  }

  /// The intrinsic constraints of Buonamici and Lapini's equation 12.
  Constraint spherical(const Token& name) const {
    const int id = of_type(name, ElementType::quadric);
    const auto coefficient = [&](int index) {
      return sum_of({.quantity = Quantity::coefficient, .of = {id, kNone, kNone}, .index = index});
    };
    return equal(coefficient(0), coefficient(1)) + equal(coefficient(1), coefficient(2)) + equal(coefficient(3), 0) +
           equal(coefficient(4), 0) + equal(coefficient(5), 0);
  }

  Constraint relation() const {
    const Token& verb = statement_.verb;
    const std::vector<Token>& names = statement_.names;
    check_distinct(names);
    if (statement_.tolerance &&
        (verb.is("tangent") || verb.is("similar") || verb.is("centred") || verb.is("average") || verb.is("spherical")))
      fail_at(verb, fmt::format("'{}' takes no tolerance", verb.text));
    if (verb.is("similar")) return similar(names);
    if (verb.is("centred")) return between_planes(names);
    Constraint all;
    std::vector<int> points;
    for (size_t i = 0; i < names.size(); ++i) {
      if (verb.is("spherical")) {
        all += spherical(names[i]);
      } else if (verb.is("average")) {
        points.push_back(centred(names[i]));
      } else {
        // Only perpendicularity does not pass from the first to the others.
        for (size_t j = 0; j < (verb.is("perpendicular") ? i : std::min<size_t>(i, 1)); ++j)
          all += pair(names[j], names[i]);
      }
    }
    return points.empty() ? all : average(points[0], std::span(points).subspan(1));
  }

  const Statement& statement_;
  const Scope& scope_;
  Model& model_;
  QuadricParts& parts_;
  std::span<const Samples> samples_;
};

}  // namespace

Constraint meaning_of(const Statement& statement, const Scope& scope, Model& model, QuadricParts& parts,
                      std::span<const Samples> samples) {
  return Interpreter(statement, scope, model, parts, samples).run();
}

}  // namespace trueup::solve
