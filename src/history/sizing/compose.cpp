#include "history/sizing/compose.hpp"

#include "history/sizing/dimensions.hpp"
#include "history/sizing/edge_points.hpp"
#include "history/sizing/relations.hpp"

namespace trueup::history {
namespace {

std::vector<FaceId> faces_of(const Batch& batch) {
  std::vector<FaceId> faces;
  for (const Tool& tool : batch.tools) faces.insert(faces.end(), tool.faces.begin(), tool.faces.end());
  sort_unique(faces);
  return faces;
}

Title title_of(const Operation& operation, bool is_first, double tolerance, Names& names) {
  const Tool& tool = operation.shape();
  const std::vector<FaceId> faces = faces_of(operation.batch);
  const auto [low, high] = bounds_of(tool.profile);
  const bool is_plate = !operation.revolves() && 2 * tool.high < std::min(high.x - low.x, high.y - low.y);
  Title title;
  if (is_first) {
    title.step = names.unique(is_plate ? "plate" : "body");
  } else if (operation.batch.wall > 0) {
    title.step = names.unique("shell");
  } else if (is_drilled(tool, tolerance)) {
    title.step = names.for_step(faces, "h", "hole");
  } else if (operation.revolves()) {
    title.step = names.for_step(faces, tool.cuts ? "h" : "b", tool.cuts ? "groove" : "collar");
  } else {
    title.step = names.for_step(faces, tool.cuts ? "ksx" : "b", tool.cuts ? "cut" : "pad");
  }
  title.pattern = operation.batch.spreads.empty() || operation.batch.is_mirrored()
                      ? title.step
                      : names.for_pattern(faces, title.step);
  return title;
}

class Composer {
 public:
  Composer(std::vector<Batch> batches, const Target& target, Names& names)
      : skeleton_(std::move(batches), target), names_(names) {}

  Program run(std::span<const Finish> finishes) && {
    std::vector<Title> titles;
    titles.reserve(skeleton_.operations.size());
    for (const Operation& operation : skeleton_.operations)
      titles.push_back(title_of(operation, titles.empty(), skeleton_.target.clearance(), names_));
    impose_relations(skeleton_);
    program_.pose = skeleton_.pose;
    for (auto& [number, variable] : choose_dimensions(skeleton_, titles, names_)) {
      numbers_[number] = count_of(program_.variables);
      program_.variables.push_back(std::move(variable));
    }
    for (size_t i = 0; i < titles.size(); ++i) add_sweep(skeleton_.operations[i], titles[i]);
    for (const Finish& finish : finishes) add_finish(finish);
    drill_last(finishes);
    return std::move(program_);
  }

 private:
  Linear solved(const Linear& linear) const {
    const Linear reduced = skeleton_.system.reduced(linear);
    Linear result = Linear::number(reduced.constant);
    for (const auto& [number, multiple] : reduced.terms) result.terms[numbers_.at(number)] = multiple;
    return result;
  }
  template <size_t N>
  std::array<Linear, N> solved(std::array<Linear, N> point) const {
    for (Linear& coordinate : point) coordinate = solved(coordinate);
    return point;
  }

  Linear add_variable(const std::string& name, ParameterType type, double value, std::string meaning) {
    program_.variables.push_back({names_.unique(name), type, value, std::move(meaning), count_of(program_.steps)});
    return Linear::of(count_of(program_.variables) - 1);
  }

  Linear derive(const std::string& name, std::string formula, std::vector<Linear> arguments, double value) {
    if (std::ranges::all_of(arguments, [](const Linear& one) { return one.terms.empty(); }))
      return Linear::number(value);
    for (int i = 0; i < count_of(program_.variables); ++i)
      if (const Variable& known = program_.variables[i];
          known.formula == formula &&
          std::ranges::equal(known.arguments, arguments,
                             [](const Linear& a, const Linear& b) { return (a - b).is_zero(); }))
        return Linear::of(i);
    Linear variable = add_variable(name, ParameterType::length, value, "");
    program_.variables.back().formula = std::move(formula);
    program_.variables.back().arguments = std::move(arguments);
    return variable;
  }

  /// Where strokes all but touch, rounding may make the square negative. The root is given in radii.
  static std::string root_of(const std::string& square, double root) {
    constexpr double kAllButTouching = 0.01;
    return root < kAllButTouching ? "sqrt(abs(" + square + "))" : "sqrt(" + square + ")";
  }

  Linear half_chord(const std::string& step, const Linear& radius, Linear height) {
    if (program_.value(height) < 0) height = -1 * height;
    const double value = std::sqrt(std::max(0.0, square(program_.value(radius)) - square(program_.value(height))));
    return derive(step + "_half_chord", root_of("{0}^2 - {1}^2", value / program_.value(radius)), {radius, height},
                  value);
  }

  /// Where an arc crosses another stroke.
  Point2 crossing_of(const std::string& step, const Entity& arc, const Entity& other, const Vec2& near) {
    const Point2 centre = solved(arc.centre);
    const Linear radius = solved(arc.radius);
    const Vec2 out = near - arc.stroke.carrier.centre;
    if (!other.stroke.is_arc()) {
      const Vec2& normal = other.stroke.carrier.normal;
      const Linear height = solved(other.offset) - along(normal, centre);
      return moved(moved(centre, normal, height), std::copysign(1.0, cross(normal, out)) * quarter_turned(normal),
                   half_chord(step, radius, height));
    }
    const Point2 way{solved(other.centre[0]) - centre[0], solved(other.centre[1]) - centre[1]};
    const Linear far_radius = solved(other.radius);
    const Vec2 v = program_.value(way);
    // The common chord lies at this share of the way from centre to centre, and is so many times that way wide.
    const double share = (square(program_.value(radius)) - square(program_.value(far_radius))) / (2 * dot(v, v)) + 0.5;
    const Linear at = derive(step + "_share", "({0}^2 - {1}^2) / (2 * ({2}^2 + {3}^2)) + 0.5",
                             {radius, far_radius, way[0], way[1]}, share);
    const double width = std::sqrt(std::max(0.0, square(program_.value(radius)) / dot(v, v) - square(share)));
    const Linear aside =
        std::copysign(1.0, cross(v, out)) *
        derive(step + "_spread", root_of("{0}^2 / ({1}^2 + {2}^2) - {3}^2", width * norm(v) / program_.value(radius)),
               {radius, way[0], way[1], at}, width);
    const double side = program_.value(aside);
    return {centre[0] + derive(step + "_meet_x", "{0} * {1} - {2} * {3}", {at, way[0], aside, way[1]},
                               share * v.x - side * v.y),
            centre[1] + derive(step + "_meet_y", "{0} * {1} + {2} * {3}", {at, way[1], aside, way[0]},
                               share * v.y + side * v.x)};
  }

  std::vector<Figure> figures_of(const Operation& operation, const std::string& name) {
    std::vector<Figure> figures;
    const Entity* entity = operation.entities.data();
    for (const Contour& contour : operation.shape().profile) {
      Figure& figure = figures.emplace_back(Figure{{}, area_of(contour) < 0});
      for (const Stroke& stroke : contour) {
        const Entity& before = operation.entities[entity->before];
        const auto start = operation.start_of(*entity);
        figure.segments.push_back({start ? solved(*start)
                                         : crossing_of(name, stroke.is_arc() ? *entity : before,
                                                       stroke.is_arc() ? before : *entity, stroke.from),
                                   solved(entity->centre), solved(entity->radius), stroke.sweep,
                                   stroke.carrier.normal_at(stroke.at(0.5)), entity->is_smooth});
        ++entity;
      }
    }
    return figures;
  }

  /// The corners of a turned hole from its mouth down, if it has a flat end and at most one head.
  std::optional<Bore> bore_of(const Step& step) const {
    std::vector<Segment> wall = step.figures[0].segments;
    if (!step.revolves) return step.draft ? std::nullopt : std::optional(Bore{wall[0].radius, step.size});
    if (std::ranges::any_of(wall, &Segment::is_arc)) return std::nullopt;
    std::ranges::reverse(wall);
    const auto is_mouth = [](const Segment& one) { return one.from[0].is_zero() && one.from[1].is_zero(); };
    std::ranges::rotate(wall, std::ranges::find_if(wall, is_mouth));
    const int count = count_of(wall);
    const auto shares = [&](int a, int b, int d) { return (wall[a].from[d] - wall[b].from[d]).is_zero(); };
    if (!is_mouth(wall[0]) || count < 5 || count > 6 || !shares(0, 1, 1) || !shares(0, count - 1, 0) ||
        !shares(count - 1, count - 2, 1) || !shares(count - 2, count - 3, 0) ||
        (count == 6 && (!shares(1, 2, 0) || !shares(2, 3, 1))))
      return std::nullopt;
    Bore bore{wall[count - 2].from[0], -1 * wall[count - 1].from[1], wall[1].from[0], -1 * wall[2].from[1]};
    const double width = program_.value(*bore.head_radius - bore.radius);
    if (count == 5) bore.sink_angle = rounded(2 * std::atan2(width, program_.value(bore.head_depth)) / kDegree, 1e-9);
    // A countersink's cone goes on to its tip.
    const bool is_sound =
        width > 0 && (count == 6 || program_.value(*bore.head_radius) * program_.value(bore.head_depth) <
                                        width * program_.value(bore.depth));
    return is_sound ? std::optional(bore) : std::nullopt;
  }

  void add_sweep(const Operation& operation, const Title& title) {
    const Tool& tool = operation.shape();
    const bool is_hole = operation.batch.wall == 0 && is_drilled(tool, skeleton_.target.clearance());
    Step step{is_hole ? StepType::hole : (operation.revolves() ? StepType::revolve : StepType::extrude), title.step,
              faces_of(operation.batch), tool.cuts, operation.revolves()};
    step.figures = figures_of(operation, title.step);
    step.size = solved(operation.length);
    step.has_floor = operation.has_floor;
    if (operation.batch.wall > 0) {
      step.type = StepType::shell;
      step.wall = solved(operation.wall);
      if (const Step& body = program_.steps[0]; body.draft)
        step.draft = -dot(body.places[0].axes.z, operation.frame(0).z) * *body.draft;
    } else if (tool.flare != 0) {
      const double draft = rounded(std::atan(tool.cuts ? tool.flare : -tool.flare) / kDegree, 1e-7);
      step.draft = std::copysign(1.0, draft) * add_variable(title.step + "_draft", ParameterType::angle,
                                                            std::abs(draft), "lean of the walls, in degrees");
    }
    for (int copy = 0; copy < count_of(operation.anchors); ++copy)
      step.places.push_back({operation.frame(copy), solved(operation.anchors[copy])});
    step.plane = {operation.batch.plane, solved(operation.middle)};
    if (operation.batch.is_mirrored()) step.repeats = {{PatternType::mirror}};
    for (size_t i = 0; i < operation.spacings.size() && !operation.batch.is_mirrored(); ++i) {
      const Spread& spread = operation.batch.spreads[i];
      const char* word = operation.spacings.size() == 1 ? "_count" : (i == 0 ? "_x_count" : "_y_count");
      add_variable(title.pattern + word, ParameterType::count, spread.count, "number of copies");
      step.repeats.push_back(
          {spread.type, count_of(program_.variables) - 1, solved(operation.spacings[i]), spread.angle});
    }
    if (is_hole) step.bore = bore_of(step);
    if (step.bore) step.bore->is_clear_above = operation.batch.is_clear_above;
    program_.steps.push_back(std::move(step));
  }

  void add_finish(const Finish& finish) {
    Step step{finish.is_chamfer ? StepType::chamfer : StepType::fillet,
              names_.for_step(finish.faces, finish.is_chamfer ? "c" : "r", finish.is_chamfer ? "chamfer" : "fillet"),
              finish.faces};
    step.size = add_variable(step.name + (finish.is_chamfer ? "_width" : "_radius"), ParameterType::length,
                             rounded(finish.size, skeleton_.target.tolerance() / 4),
                             finish.is_chamfer ? "width of the chamfer" : "radius of the fillet");
    for (const auto& [point, chain] : edge_points(skeleton_, finish)) step.edges.push_back({solved(point), chain});
    program_.steps.push_back(std::move(step));
  }

  /// A hole that bites into a fillet was drilled after it. So go all the last holes that no broken edge lies or ends
  /// on.
  void drill_last(std::span<const Finish> finishes) {
    std::set<FaceId> touched;
    for (const Finish& finish : finishes)
      for (const SharpEdge& sharp : finish.edges)
        for (const std::vector<FaceId>& faces : sharp.ends) touched.insert(faces.begin(), faces.end());
    for (int i = count_of(skeleton_.operations) - 1; i > 0 && !finishes.empty() && program_.steps[i].cuts; --i)
      if (const Step& step = program_.steps[i];
          step.type == StepType::hole &&
          std::ranges::none_of(step.faces, [&](FaceId face) { return touched.contains(face); }))
        program_.move_step(
            i, static_cast<int>(
                   std::ranges::find(program_.steps.rbegin(), program_.steps.rend(), true, &Step::is_blend).base() -
                   program_.steps.begin()) -
                   1);
  }

  Skeleton skeleton_;
  Names& names_;
  Program program_;
  std::map<int, int> numbers_;  ///< From the system's parameters to the program's variables.
};

}  // namespace

Program compose(std::vector<Batch> batches, std::span<const Finish> finishes, const Target& target, Names& names) {
  return Composer(std::move(batches), target, names).run(finishes);
}

}  // namespace trueup::history
