#include <fmt/format.h>
#include <fmt/ranges.h>

#include "history/write/text.hpp"
#include "history/write/writers.hpp"

namespace trueup::history {
namespace {

constexpr std::string_view kHelpers = R"(
/* [Quality] */
// Sides of a whole circle
$fn = 96;

/* [Hidden] */
// A cut runs this far past the faces that it opens, so that it leaves no skin.
overlap = 0.002;

// The points of an arc about c from a up to b, but not b. It runs anticlockwise if sense is 1, and clockwise if -1.
function arc(c, a, b, sense) = let(
    start = atan2(a.y - c.y, a.x - c.x),
    sweep = (sense * (atan2(b.y - c.y, b.x - c.x) - start) + 720) % 360,
    sides = max(2, ceil($fn * sweep / 360 - 0.01))
) concat([a], [for (i = [1 : sides - 1]) c + norm(a - c) * [cos(start + sense * sweep * i / sides), sin(start + sense * sweep * i / sides)]]);

// Puts its children on the plane with this origin, x axis and normal.
module on_plane(o, x = [1, 0, 0], z = [0, 0, 1]) {
    y = cross(z, x);
    multmatrix([for (i = [0 : 2]) [x[i], y[i], z[i], o[i]]]) children();
}
)";

bool is_convex(const Program& program, const Step& step) {
  const Contour contour = program.tools_of(step)[0].profile[0];
  for (size_t i = 0; i < contour.size(); ++i) {
    const Stroke& next = contour[(i + 1) % contour.size()];
    if (next.sweep < 0 || cross(contour[i].outward_at(next.from), next.outward_at(next.from)) < -1e-6) return false;
  }
  return true;
}

class ScadWriter {
 public:
  explicit ScadWriter(const Program& program) : program_(program), say_(program) {}

  std::string modules() const {
    std::string text;
    for (const Variable& variable : program_.variables)
      if (!variable.formula.empty()) text += fmt::format("{} = {};\n", variable.name, say_.formula(variable));
    for (const Step& step : program_.steps) {
      const bool has_it = is_in_openscad(program_, step);
      text += fmt::format("\n// {}: {}\n", step.name, describe(program_, step));
      if (!has_it)
        text += step.is_blend() ? "// Left out: OpenSCAD has no such step.\n"
                                : "// The draft is left out: OpenSCAD has none for a concave sketch.\n";
      if (!step.is_blend())
        text += fmt::format("module {}() {{\n    {}\n        {}\n}}\n", step.name, places(step), tool(step, has_it));
    }
    return text;
  }

  /// Each run of cuts or of additions is applied to all that came before.
  std::string body() const {
    std::vector<std::pair<bool, std::string>> runs;
    for (const Step& step : program_.steps) {
      if (step.is_blend()) continue;
      if (runs.empty() || runs.back().first != step.cuts) runs.emplace_back(step.cuts, "");
      runs.back().second += fmt::format("{}();\n", step.name);
    }
    std::string text;
    for (const auto& [cuts, calls] : runs) {
      std::string inner = text + calls;
      for (size_t at = 0; at < inner.size(); at = inner.find('\n', at) + 1) inner.insert(at, "    ");
      text = fmt::format("{}() {{\n{}}}\n", cuts ? "difference" : "union", inner);
    }
    const Frame& pose = program_.pose;
    return fmt::format("\n// The body, where it lies in the STEP file.\non_plane([{}], [{}], [{}]) {}",
                       say_(pose.origin), say_(pose.x), say_(pose.z), text);
  }

 private:
  std::string point(const Point2& p) const { return "[" + say_(p) + "]"; }

  std::string plane(const Place& place) const {
    if (place.axes.x == Vec3{1, 0, 0} && place.axes.z == Vec3{0, 0, 1}) return fmt::format("[{}]", say_(place.origin));
    return fmt::format("[{}], [{}], [{}]", say_(place.origin), say_(place.axes.x), say_(place.axes.z));
  }

  std::string places(const Step& step) const {
    if (step.repeats.empty() && step.places.size() > 1) {
      std::vector<std::string> all;
      all.reserve(step.places.size());
      for (const Place& place : step.places)
        all.push_back(fmt::format("[[{}], [{}], [{}]]", say_(place.origin), say_(place.axes.x), say_(place.axes.z)));
      return call("for (p = [", all, "]) on_plane(p[0], p[1], p[2])", "    ");
    }
    if (const Vec3& normal = step.plane.axes.z; step.is_mirrored())
      return fmt::format("for (i = [0, 1]) translate(i * [{}]) mirror(i * [{}])\n        on_plane({})",
                         say_(moved({}, normal, 2 * along(normal, step.plane.origin))), say_(normal),
                         plane(step.places[0]));
    std::string text = fmt::format("on_plane({})", plane(step.repeats.empty() ? step.places[0] : step.plane));
    for (const Repeat& repeat : step.repeats) {
      const std::string& count = program_.variables[repeat.count].name;
      const std::string way = fmt::format("(i - ({} - 1) / 2) * {}", count, say_.factor(repeat.distance));
      text += fmt::format("\n        for (i = [0 : {} - 1]) ", count);
      text += repeat.type == PatternType::circular
                  ? fmt::format("rotate({} + 360 * i / {}) translate([{}, 0])", number(repeat.angle / kDegree), count,
                                say_(repeat.distance))
                  : fmt::format(fmt::runtime(repeat.angle == 0 ? "translate([{}, 0])" : "translate([0, {}])"), way);
    }
    return text;
  }

  std::string drawn(const Figure& figure, const Step& step) const {
    const auto standard =
        step.revolves && figure.segments.size() > 1 ? std::nullopt : standard_profile_of(program_, figure);
    const bool is_moved = standard && !(standard->centre[0].is_zero() && standard->centre[1].is_zero());
    const std::string place = is_moved ? fmt::format("translate({}) ", point(standard->centre)) : "";
    if (standard && standard->kind == StandardProfile::Kind::circle)
      return fmt::format("{}circle(r = {});", place, say_(standard->radius));
    if (standard && standard->radius.is_zero())
      return fmt::format("{}square({}, center = true);", place, point(standard->size));
    const bool has_arcs = std::ranges::any_of(figure.segments, &Segment::is_arc);
    std::vector<std::string> pieces;
    for (size_t i = 0; i < figure.segments.size(); ++i) {
      const Segment& segment = figure.segments[i];
      const Point2& end = figure.segments[(i + 1) % figure.segments.size()].from;
      pieces.push_back(segment.is_arc() ? fmt::format("arc({}, {}, {}, {})", point(segment.centre), point(segment.from),
                                                      point(end), segment.sweep > 0 ? 1 : -1)
                                        : (has_arcs ? "[" + point(segment.from) + "]" : point(segment.from)));
    }
    return call(has_arcs ? "polygon(concat(" : "polygon([", pieces, has_arcs ? "));" : "]);", "        ");
  }

  std::string sketch(const Step& step) const {
    std::array<std::string, 2> parts;
    for (const Figure& figure : step.figures) parts[figure.is_opening ? 1 : 0] += "\n        " + drawn(figure, step);
    if (step.figures.size() == 1) return parts[0];
    return parts[1].empty() ? "{" + parts[0] + " }"
                            : fmt::format("difference() {{ union() {{{} }}{} }}", parts[0], parts[1]);
  }

  std::string tool(const Step& step, bool has_draft) const {
    if (step.revolves) return "rotate_extrude() " + sketch(step);
    const std::string length = say_(step.size);
    if (step.draft && has_draft)
      return fmt::format(
          "{0}hull() for (h = [{1}, {2} - overlap / 2])\n        translate([0, 0, h]) linear_extrude(overlap / 2) "
          "offset(delta = -h * tan({3})) {4}",
          step.cuts ? "mirror([0, 0, 1]) " : "", step.cuts ? "-overlap" : "0", length, say_(*step.draft), sketch(step));
    if (!step.cuts) return fmt::format("linear_extrude({}) {}", length, sketch(step));
    return fmt::format("translate([0, 0, {}{}]) linear_extrude({} + {}overlap) {}", say_(-1 * step.size),
                       step.has_floor ? "" : " - overlap", length, step.has_floor ? "" : "2 * ", sketch(step));
  }

  const Program& program_;
  Wording say_;
};

}  // namespace

bool is_in_openscad(const Program& program, const Step& step) {
  return !step.is_blend() && (!step.draft || is_convex(program, step));
}

std::string write_openscad(std::span<const Program> programs, std::string_view title) {
  std::vector<std::string> left_out;
  std::string parameters;
  std::string bodies;
  for (const Program& program : programs) {
    for (int i = 0; i < count_of(program.steps); ++i) {
      const Step& step = program.steps[i];
      if (!is_in_openscad(program, step))
        left_out.push_back(step.name + (step.is_blend() ? fmt::format(" ({})", to_string(step.type)) : " (its draft)"));
      std::string own;
      for (const Variable& variable : program.variables)
        if (variable.step == i && !variable.name.empty() && variable.formula.empty() && !step.is_blend())
          own += fmt::format("// {}\n{} = {};\n", variable.meaning, variable.name, Wording::value(variable));
      if (!own.empty()) parameters += fmt::format("\n/* [{}] */\n{}", step.name, own);
    }
    const ScadWriter writer(program);
    bodies += writer.modules() + writer.body();
  }
  return fmt::format(
      "// The feature history of {}, which trueup recovered. Lengths are in millimetres.\n{}{}{}{}", quoted(title),
      left_out.empty() ? ""
                       : fmt::format("// OpenSCAD cannot express these steps, so they are left out: {}.\n",
                                     fmt::join(left_out, ", ")),
      parameters, kHelpers, bodies);
}

}  // namespace trueup::history
