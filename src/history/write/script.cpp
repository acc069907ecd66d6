#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "history/write/text.hpp"
#include "history/write/writers.hpp"

namespace trueup::history {
namespace {

constexpr std::string_view kEdgesAt = R"(

def edges_at(shape, *points):
    """The edge nearest to each point. The points move with the parameters, so the choice survives an edit."""
    return [shape.edges().sort_by_distance(point)[0] for point in points]

)";

bool is_along(const Vec3& a, const Vec3& b) { return norm(a - b) < 1e-11; }

class ScriptWriter {
 public:
  ScriptWriter(const Program& program, std::string result)
      : program_(program), say_(program), result_(std::move(result)) {}

  std::string steps() && {
    for (const Variable& variable : program_.variables)
      if (!variable.formula.empty()) add_formula(variable);
    for (int i = 0; i < count_of(program_.steps); ++i) {
      const Step& step = program_.steps[i];
      text_ += fmt::format("\n# {}: {}\n", step.name, describe(program_, step));
      if (step.type == StepType::shell) {
        add_shell(step);
      } else {
        step.is_blend() ? add_blend(step) : add_sweep(step, i == 0);
      }
    }
    const Frame& pose = program_.pose;
    if (const std::string place = plane(
            {pose, {Linear::number(pose.origin.x), Linear::number(pose.origin.y), Linear::number(pose.origin.z)}});
        !place.empty())
      text_ += fmt::format("\n# Where it lies in the STEP file.\n{0} = {1} * {0}\n", result_, place);
    return std::move(text_);
  }

 private:
  void add_formula(const Variable& variable) {
    std::string formula = say_.formula(variable);
    for (size_t at = 0; (at = formula.find('^')) != std::string::npos;) formula.replace(at, 1, "**");
    text_ +=
        fmt::format("{}{} = {}\n", text_.empty() ? "\n# Where arcs cross other lines.\n" : "", variable.name, formula);
  }

  std::string point(const Point2& p) const { return "(" + say_(p) + ")"; }

  /// Empty for the one that needs no saying.
  std::string plane(const Place& place) const {
    const Frame& axes = place.axes;
    const Linear level = along(axes.z, place.origin);
    const bool is_on_axis = along(axes.x, place.origin).is_zero() && along(axes.y, place.origin).is_zero();
    for (const auto& [name, x, z] :
         {std::tuple("XY", Vec3{1, 0, 0}, Vec3{0, 0, 1}), std::tuple("XZ", Vec3{1, 0, 0}, Vec3{0, -1, 0}),
          std::tuple("YZ", Vec3{0, 1, 0}, Vec3{1, 0, 0})}) {
      if (!is_along(axes.x, x) || !is_along(axes.z, z)) continue;
      if (!is_on_axis)
        return fmt::format("Pos({}){}", say_(place.origin), z.z == 1 ? "" : fmt::format(" * Plane.{}.location", name));
      return level.is_zero() ? (z.z == 1 ? "" : fmt::format("Plane.{}", name))
                             : fmt::format("Plane.{}.offset({})", name, say_(level));
    }
    return fmt::format("Plane(({}), x_dir=({}), z_dir=({}))", say_(place.origin), say_(axes.x), say_(axes.z));
  }

  std::string standard(const StandardProfile& figure) const {
    const bool is_at_origin = figure.centre[0].is_zero() && figure.centre[1].is_zero();
    const std::string place = is_at_origin ? "" : fmt::format("Pos({}) * ", say_(figure.centre));
    if (figure.kind == StandardProfile::Kind::circle) return fmt::format("{}Circle({})", place, say_(figure.radius));
    if (figure.kind == StandardProfile::Kind::slot)
      return program_.value(figure.size[0] - figure.size[1]) > 0
                 ? fmt::format("{}SlotOverall({})", place, say_(figure.size))
                 : fmt::format("{}SlotOverall({}, {}, rotation=90)", place, say_(figure.size[1]), say_(figure.size[0]));
    return figure.radius.is_zero()
               ? fmt::format("{}Rectangle({})", place, say_(figure.size))
               : fmt::format("{}RectangleRounded({}, {})", place, say_(figure.size), say_(figure.radius));
  }

  std::string arc(const Segment& segment, int from, int to) const {
    constexpr double kNearlyHalf = 160 * kDegree;
    if (std::abs(segment.sweep) < kNearlyHalf)
      return fmt::format("RadiusArc(p[{}], p[{}], {})", from, to,
                         say_(-std::copysign(1.0, segment.sweep) * segment.radius));
    const Vec2 square{std::round(segment.bulge.x / std::numbers::sqrt2 + 1e-9),
                      std::round(segment.bulge.y / std::numbers::sqrt2 - 1e-9)};
    const Vec2 way = norm(square) == 1 ? square : segment.bulge;
    return fmt::format("ThreePointArc(p[{}], {}, p[{}])", from, point(moved(segment.centre, way, segment.radius)), to);
  }

  std::string drawn(const Figure& figure) {
    if (const auto known = standard_profile_of(program_, figure)) return standard(*known);
    const std::vector<Segment>& segments = figure.segments;
    const int count = count_of(segments);
    std::vector<std::string> points;
    points.reserve(segments.size());
    for (const Segment& segment : segments) points.push_back(point(segment.from));
    if (std::ranges::none_of(segments, &Segment::is_arc)) {
      if (figure.is_opening) std::ranges::reverse(points);
      return call("Polygon(", points, ")");
    }
    text_ += call("p = [", points, "]") + "\n";
    std::vector<std::string> pieces;
    for (int i = 0; i < count;) {
      int end = i + 1;
      while (end < count && !segments[i].is_arc() && !segments[end].is_arc()) ++end;
      if (segments[i].is_arc()) {
        pieces.push_back(arc(segments[i], i, end % count));
      } else if (end == i + 1) {
        pieces.push_back(fmt::format("Line(p[{}], p[{}])", i, end % count));
      } else {
        pieces.push_back(end == count ? fmt::format("Polyline(*p[{}:], p[0])", i)
                                      : fmt::format("Polyline(*p[{}:{}])", i, end + 1));
      }
      i = end;
    }
    return call("make_face([", pieces, "])");
  }

  std::string drill(const Bore& bore) const {
    if (!bore.head_radius) return fmt::format("Hole({}, depth={})", say_(bore.radius), say_(bore.depth));
    if (bore.sink_angle > 0)
      return fmt::format("CounterSinkHole({}, {}, depth={}, counter_sink_angle={})", say_(bore.radius),
                         say_(*bore.head_radius), say_(bore.depth), number(bore.sink_angle));
    return fmt::format("CounterBoreHole({}, {}, {}, depth={})", say_(bore.radius), say_(*bore.head_radius),
                       say_(bore.head_depth), say_(bore.depth));
  }

  std::string tool(const Step& step) {
    if (step.bore && step.bore->is_clear_above) return drill(*step.bore);
    for (const Figure& figure : step.figures) {
      const std::string face = drawn(figure);
      text_ +=
          fmt::format("sketch {}= {}\n", &figure == step.figures.data() ? "" : (figure.is_opening ? "-" : "+"), face);
    }
    if (step.revolves) return "revolve(Plane.XZ * sketch, Axis.Z)";
    std::string extrusion = fmt::format("extrude(sketch, {}{})", say_((step.cuts ? -1 : 1) * step.size),
                                        step.figures.size() > 1 ? ", dir=(0, 0, 1)" : "");
    if (!step.draft) return extrusion;
    text_ += fmt::format("prism = {}\nwalls = prism.faces().filter_by(Plane.XY, reverse=True)\n", extrusion);
    return fmt::format("draft(walls, Plane.XY, {})", say_((step.cuts ? -1 : 1) * *step.draft));
  }

  std::string places(const Step& step) const {
    const auto count = [&](const Repeat& repeat) { return program_.variables[repeat.count].name; };
    if (step.repeats.empty() && step.places.size() > 1) {
      std::vector<std::string> all;
      all.reserve(step.places.size());
      for (const Place& place : step.places) all.push_back(plane(place).empty() ? "Plane.XY" : plane(place));
      return call("Locations(", all, ")");
    }
    if (step.repeats.empty() || step.is_mirrored()) return plane(step.places[0]);
    const std::string base = plane(step.plane);
    const std::string start = base.empty() ? "" : base + " * ";
    if (const Repeat& round = step.repeats[0]; round.type == PatternType::circular)
      return fmt::format("{}PolarLocations({}, {}{})", start, say_(round.distance), count(round),
                         round.angle == 0 ? "" : ", " + number(round.angle / kDegree));
    std::array<std::string, 4> grid{"0", "0", "1", "1"};
    for (const Repeat& row : step.repeats)
      std::tie(grid[row.angle == 0 ? 0 : 1], grid[row.angle == 0 ? 2 : 3]) = std::pair(say_(row.distance), count(row));
    return fmt::format("{}GridLocations({})", start, fmt::join(grid, ", "));
  }

  void add_sweep(const Step& step, bool is_first) {
    constexpr size_t kLongLine = 90;
    const std::string solid = tool(step);
    std::string where = places(step);
    if (!where.empty() && where.size() + solid.size() > kLongLine) {
      text_ += fmt::format("place = {}\n", where);
      where = "place";
    }
    std::string placed = where.empty() ? solid : where + " * " + solid;
    if (step.is_mirrored()) {
      const Vec3& normal = step.plane.axes.z;
      text_ += fmt::format("half = {}\n", placed);
      placed = fmt::format("[half, mirror(half, Plane(({}), z_dir=({})))]",
                           say_(moved({}, normal, along(normal, step.plane.origin))), say_(normal));
    }
    text_ += is_first ? fmt::format("{} = {}{}\n", result_, step.places.size() > 1 ? "Part() + " : "", placed)
                      : fmt::format("{} {}= {}\n", result_, step.cuts ? '-' : '+', placed);
  }

  void add_shell(const Step& step) {
    text_ += fmt::format(
        "opening = {0}.faces().sort_by(Axis((0, 0, 0), ({1})))[-1]\n{0} = offset({0}, {2}, openings=opening, "
        "kind=Kind.INTERSECTION)\n",
        result_, say_(step.places[0].axes.z), say_(-1 * step.wall));
  }

  void add_blend(const Step& step) {
    std::vector<std::string> points{result_};
    for (const BrokenEdge& edge : step.edges) points.push_back("(" + say_(edge.point) + ")");
    text_ += fmt::format("broken = {}\n{} = {}(broken, {})\n", call("edges_at(", points, ")"), result_,
                         to_string(step.type), say_(step.size));
  }

  const Program& program_;
  Wording say_;
  std::string result_;
  std::string text_;
};

}  // namespace

std::string write_script(std::span<const Program> programs, std::string_view title) {
  std::string parameters;
  std::string steps;
  std::vector<std::string> bodies;
  for (const Program& program : programs) {
    int step = kNone;
    std::vector<Variable> variables = program.variables;
    std::ranges::stable_sort(variables, {}, &Variable::step);
    for (const Variable& variable : variables)
      if (!variable.name.empty() && variable.formula.empty())
        parameters += fmt::format("{}{} = {}  # {}\n", std::exchange(step, variable.step) == variable.step ? "" : "\n",
                                  variable.name, Wording::value(variable), variable.meaning);
    bodies.push_back(programs.size() == 1 ? "part" : fmt::format("solid{}", bodies.size() + 1));
    steps += ScriptWriter(program, bodies.back()).steps();
  }
  if (bodies.size() > 1) steps += "\n" + call("part = Compound([", bodies, "])") + "\n";
  const auto uses = [&](std::string_view word) { return steps.find(word) != std::string::npos; };
  return fmt::format(
      "\"\"\"A feature history that trueup recovered. Lengths are in millimetres. The result is "
      "`part`.\"\"\"\n\n{}from build123d import *\n{}{}{}part.label = {}\n",
      uses("sqrt(") ? "from math import sqrt\n\n" : "", parameters, uses("edges_at(") ? kEdgesAt : "", steps,
      quoted(title));
}

}  // namespace trueup::history
