#include "history/sizing/dimensions.hpp"

#include <fmt/core.h>

namespace trueup::history {
namespace {

using Kind = Datum::Kind;

/// A size that moves its unknown by more than so many times itself is a poor handle on it.
constexpr double kLeastGrip = 0.2;

/// As a share of the size: a side that is so much farther than a centre is still better to measure from.
constexpr double kCentreHandicap = 0.15;

/// Equal sizes of one family in one step are one parameter.
enum class Family : std::uint8_t { alone, round, gap, place };

class Dimensioner {
 public:
  Dimensioner(Skeleton& skeleton, std::span<const Title> titles, Names& names)
      : skeleton_(skeleton),
        system_(skeleton.system),
        titles_(titles),
        names_(names),
        tolerance_(skeleton.target.tolerance()) {}

  std::map<int, Variable> run() && {
    for (step_ = 0; step_ < count_of(skeleton_.operations); ++step_) {
      const Operation& operation = skeleton_.operations[step_];
      shared_.clear();
      state(operation.wall, "wall", "thickness of the walls");
      operation.revolves() ? size_revolution(operation) : size_extrusion(operation);
      size_spreads(operation);
      for (int copy = 0; copy < count_of(operation.anchors); ++copy) place(operation, copy);
    }
    for (step_ = 0; step_ < count_of(skeleton_.operations); ++step_) tie_the_rest(skeleton_.operations[step_]);
    system_.fix_the_rest();
    return std::move(variables_);
  }

 private:
  bool is_free(const Linear& size) const { return system_.freedom_of(size) > kLeastGrip; }

  void state(Linear size, const std::string& word, std::string meaning, Family family = Family::alone,
             const std::string& title = {}) {
    if (!is_free(size)) return;
    if (system_.value(size) < 0) size = -1 * size;
    const double value = system_.value(size);
    if (value < 2 * tolerance_) return system_.equate(size - Linear::number(rounded(value, kFineShare * tolerance_)));
    for (const auto& [other_family, parameter] : shared_)
      if (family == other_family && std::abs(system_.value(parameter) - value) < kFineShare * tolerance_)
        return system_.equate(size - parameter);
    const Linear parameter = system_.add_parameter(rounded(value, kFineShare * tolerance_));
    variables_[parameter.terms.begin()->first] = {
        names_.unique((title.empty() ? titles_[step_].step : title) + "_" + word), ParameterType::length,
        system_.value(parameter), std::move(meaning), step_};
    if (family != Family::alone) shared_.emplace_back(family, parameter);
    system_.equate(size - parameter);
  }

  static std::vector<Datum> real_among(std::vector<Datum> datums) {
    std::erase_if(datums, [](const Datum& datum) { return !datum.is_real; });
    return datums;
  }

  void state_extent(const Operation& operation, const Vec2& direction, const std::string& word, std::string meaning) {
    std::vector<Datum> datums = real_among(skeleton_.datums_of(operation, direction));
    std::erase_if(datums, [](const Datum& datum) { return datum.kind == Kind::centre; });
    if (datums.size() < 2) return;
    const auto [low, high] = std::ranges::minmax(datums, {}, &Datum::value);
    state(high.place - low.place, word, std::move(meaning));
  }

  /// Each of one kind is measured from the nearest that has its place already.
  void state_gaps(const Operation& operation, const Vec2& direction, Kind kind, const std::string& word,
                  const std::string& meaning) {
    std::vector<Datum> left = real_among(skeleton_.datums_of(operation, direction));
    std::ranges::stable_sort(left, {}, [](const Datum& datum) { return std::pair(datum.kind, datum.value); });
    if (left.empty()) return;
    std::vector<Datum> placed{left[0]};
    std::erase_if(left, [&](const Datum& datum) { return datum.kind > kind; });
    while (!left.empty()) {
      std::erase_if(left, [&](const Datum& datum) {
        return !is_free(datum.place - placed[0].place) && (placed.push_back(datum), true);
      });
      std::tuple<double, int, int> best{INFINITY, 0, 0};
      for (int i = 0; i < count_of(left); ++i)
        for (int k = 0; k < count_of(placed); ++k)
          best = std::min(best, {std::abs(left[i].value - placed[k].value), i, k});
      if (left.empty()) return;
      const auto [distance, i, k] = best;
      state(left[i].place - placed[k].place, word, meaning, Family::gap);
      placed.push_back(left[i]);
      left.erase(left.begin() + i);
    }
  }

  void state_radii(const Operation& operation, bool only_round) {
    for (const Entity& entity : operation.entities) {
      const bool is_round = !operation.revolves() && std::abs(entity.stroke.sweep) > 1.01 * kPi;
      if (!entity.stroke.is_arc() || !entity.is_real || (only_round && !is_round)) continue;
      state((is_round ? 2 : 1) * entity.radius, is_round ? "diameter" : "radius",
            is_round ? "diameter" : "radius of an arc", Family::round);
    }
  }

  void size_extrusion(const Operation& operation) {
    const Tool& tool = operation.shape();
    state_radii(operation, true);
    const auto [low, high] = bounds_of(tool.profile);
    const bool is_wide = high.x - low.x >= high.y - low.y - tolerance_;
    const std::array<Vec2, 2> axes{Vec2{1, 0}, Vec2{0, 1}};
    const bool has_flats =
        std::ranges::count(skeleton_.datums_of(operation, axes[is_wide ? 0 : 1]), Kind::flat, &Datum::kind) > 0;
    for (const bool longer : {has_flats, !has_flats})
      state_extent(operation, axes[longer == is_wide ? 0 : 1], longer ? "length" : "width",
                   longer ? "length of the sketch" : "width of the sketch");
    const bool is_thin = 2 * (tool.high - tool.low) < std::min(high.x - low.x, high.y - low.y);
    if (operation.has_real_end[0] && operation.has_real_end[1])
      state(operation.length, tool.cuts ? "depth" : (is_thin ? "thickness" : "height"),
            tool.cuts ? "depth of the cut" : "length of the extrusion");
    for (const Kind kind : {Kind::flat, Kind::centre, Kind::corner}) {
      for (const int d : {0, 1})
        state_gaps(operation, axes[d], kind, d == 0 ? "dx" : "dy",
                   fmt::format("between two features of the sketch, along its {}", "xy"[d]));
      if (kind == Kind::flat) state_radii(operation, false);
    }
    for (const Entity& entity : operation.entities)
      if (!entity.stroke.is_arc() && entity.is_real &&
          entity.stroke.carrier.normal.x * entity.stroke.carrier.normal.y != 0)
        state_gaps(operation, entity.stroke.carrier.normal, Kind::flat, "offset",
                   "between two slanting sides of the sketch");
  }

  void size_revolution(const Operation& operation) {
    const bool is_hole = is_drilled(operation.shape(), tolerance_);
    std::vector<Datum> radii = real_among(skeleton_.datums_of(operation, {1, 0}));
    std::ranges::stable_sort(radii, {}, [&](const Datum& datum) { return is_hole ? datum.value : -datum.value; });
    const auto state_diameters = [&](Kind kind) {
      for (const Datum& radius : radii)
        if (radius.kind == kind) {
          const bool is_head = is_hole && &radius != &*std::ranges::find(radii, Kind::flat, &Datum::kind);
          state(2 * radius.place, is_head ? "head_diameter" : "diameter",
                is_head ? "diameter of the head" : "diameter");
        }
    };
    state_diameters(Kind::flat);
    state_radii(operation, false);
    if (is_hole) state_diameters(Kind::corner);
    state_extent(operation, {0, 1}, operation.shape().cuts ? "depth" : "length", "along the axis");
    for (const Kind kind : {Kind::flat, Kind::centre, Kind::corner})
      state_gaps(operation, {0, 1}, kind, is_hole ? "head_depth" : "step",
                 is_hole ? "depth of the head" : "length of a step, along the axis");
    for (const Kind kind : {Kind::extreme, Kind::centre, Kind::corner}) state_diameters(kind);
  }

  void size_spreads(const Operation& operation) {
    for (size_t i = 0; i < operation.spacings.size() && !operation.batch.is_mirrored(); ++i) {
      const Spread& spread = operation.batch.spreads[i];
      const std::string word = operation.spacings.size() == 1 ? "spacing" : (i == 0 ? "x_spacing" : "y_spacing");
      if (spread.type == PatternType::circular) {
        state(2 * operation.spacings[i], "circle_diameter", "of the circle that the copies lie on", Family::alone,
              titles_[step_].pattern);
      } else {
        state(operation.spacings[i], word, "from copy to copy", Family::alone, titles_[step_].pattern);
      }
    }
  }

  /// Those that the parameters determine already.
  std::vector<Datum> references_along(const Vec3& direction, int end) const {
    std::vector<Datum> all;
    for (const Operation& operation : std::span(skeleton_.operations).first(end))
      for (int copy = 0; copy < count_of(operation.anchors); ++copy)
        for (Datum& datum : real_among(skeleton_.datums_of(operation, copy, direction)))
          if (datum.kind != Kind::corner && system_.freedom_of(datum.place) == 0) all.push_back(std::move(datum));
    if (all.empty()) all.push_back({Kind::centre});
    return all;
  }

  void place_along(const Operation& operation, int copy, const Vec3& direction) {
    std::vector<Datum> own = real_among(skeleton_.datums_of(operation, copy, direction));
    if (!own.empty() && own[0].kind == Kind::centre && (operation.revolves() || operation.entities.size() == 1))
      own.resize(1);
    std::erase_if(own, [&](const Datum& datum) { return !is_free(datum.place); });
    if (own.empty()) return;
    const std::vector<Datum> references = references_along(direction, step_ + 1);
    std::tuple<double, const Datum*, const Datum*> best{INFINITY, nullptr, nullptr};
    for (const Datum& datum : own)
      for (const Datum& reference : references) {
        // A side or an axis is a better thing to measure from than the flank of a cylinder.
        const auto handicap = [&](const Datum& one) {
          return one.kind == Kind::extreme || one.kind == Kind::corner ? skeleton_.target.size() : 0;
        };
        const double distance = std::abs(datum.value - reference.value) + handicap(datum) + handicap(reference) +
                                (reference.kind == Kind::centre ? kCentreHandicap * skeleton_.target.size() : 0);
        if (distance < std::get<0>(best)) best = {distance, &datum, &reference};
      }
    const auto [distance, datum, reference] = best;
    const int axis = std::abs(direction.x) > 0.999
                         ? 0
                         : (std::abs(direction.y) > 0.999 ? 1 : (std::abs(direction.z) > 0.999 ? 2 : 3));
    const std::string word = std::array{"x", "y", "z", "offset"}[axis];
    state(datum->place - reference->place, word,
          fmt::format("{}from the nearest {}", axis < 3 ? "along " + word + ", " : "",
                      reference->kind == Kind::centre ? "centre" : "side"),
          Family::place);
  }

  void place(const Operation& operation, int copy) {
    const Frame& frame = operation.frame(copy);
    for (const Vec3& direction : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}, frame.x, frame.y, frame.z})
      place_along(operation, copy, direction);
    for (const Entity& entity : operation.entities)
      if (!operation.revolves() && !entity.stroke.is_arc() && entity.is_real && is_free(entity.offset))
        place_along(operation, copy,
                    entity.stroke.carrier.normal.x * frame.x + entity.stroke.carrier.normal.y * frame.y);
  }

  void tie(std::span<const Datum> datums, const std::function<std::vector<Datum>()>& references) {
    for (const Datum& datum : datums) {
      if (datum.kind != Kind::flat || !is_free(datum.place)) continue;
      const Datum nearest =
          std::ranges::min(references(), {}, [&](const Datum& one) { return std::abs(one.value - datum.value); });
      system_.equate(datum.place - nearest.place -
                     Linear::number(rounded(datum.value - nearest.value, kFineShare * tolerance_)));
    }
  }

  /// What only closes a tool keeps its distance from the nearest face.
  void tie_the_rest(const Operation& operation) {
    const Frame& frame = operation.frame(0);
    for (const Vec3& direction : {frame.x, frame.y, frame.z})
      tie(skeleton_.datums_of(operation, 0, direction), [&] { return references_along(direction, step_ + 1); });
    if (!operation.revolves()) return;
    tie(skeleton_.datums_of(operation, {1, 0}), [&] {
      std::vector<Datum> radii = skeleton_.datums_of(operation, {1, 0});
      std::erase_if(radii, [&](const Datum& one) { return system_.freedom_of(one.place) > 0; });
      radii.emplace_back();
      return radii;
    });
  }

  Skeleton& skeleton_;
  System& system_;
  std::span<const Title> titles_;
  Names& names_;
  double tolerance_;
  int step_ = 0;
  std::vector<std::pair<Family, Linear>> shared_;  ///< The step's parameters so far.
  std::map<int, Variable> variables_;
};

}  // namespace

double rounded(double value, double tolerance) {
  for (double scale = 1;; scale *= 10)
    if (const double round = std::round(value * scale) / scale; !(std::abs(round - value) > tolerance)) return round;
}

std::map<int, Variable> choose_dimensions(Skeleton& skeleton, std::span<const Title> titles, Names& names) {
  return Dimensioner(skeleton, titles, names).run();
}

}  // namespace trueup::history
