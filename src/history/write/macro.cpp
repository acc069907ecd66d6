#include <fmt/format.h>
#include <fmt/ranges.h>

#include "history/write/sketcher.hpp"
#include "history/write/writers.hpp"

namespace trueup::history {
namespace {

constexpr std::string_view kHead =
    R"py("""A feature history that trueup recovered. Run it in FreeCAD, and change the sizes in the spreadsheet Parameters."""

import math
import re

import FreeCAD as App
import Part
import Sketcher
from FreeCAD import Vector

document = App.newDocument("Part")
document.UseHasher = False  # So a fillet keeps its edges when a size changes.
sheets = {}


def expression(text):
    return re.sub(r"[a-z]\w*", lambda name: f"{sheets[name[0]]}.{name[0]}" if name[0] in sheets else name[0], text)


def spreadsheet(title, rows):
    sheet = document.addObject("Spreadsheet::Sheet", title)
    for row, (name, value, meaning) in enumerate(rows, 1):
        sheet.set(f"A{row}", name)
        sheet.set(f"B{row}", expression(str(value)))
        sheet.set(f"C{row}", meaning)
        sheet.setAlias(f"B{row}", name)
        sheets[name] = title
    sheet.setColumnWidth("A", 220)
    document.recompute()


def placement(origin, x, z):
    return App.Placement(Vector(*origin), App.Rotation(Vector(*x), Vector(), Vector(*z), "ZXY"))


def placed(kind, name, origin, x, z):
    thing = body.newObject(kind, name)
    thing.Placement = placement((0, 0, 0), x, z)
    for axis, text in zip("xyz", origin):
        if text != "0":
            thing.setExpression(f".Placement.Base.{axis}", expression(text))
    thing.Visibility = False
    return thing


def line(sketch, start, end):
    sketch.addGeometry(Part.LineSegment(Vector(*start), Vector(*end)))


def circle(sketch, centre, radius):
    sketch.addGeometry(Part.Circle(Vector(*centre), Vector(0, 0, 1), radius))


def arc(sketch, centre, start, end):
    first, last = (math.atan2(y - centre[1], x - centre[0]) for x, y in (start, end))
    whole = Part.Circle(Vector(*centre), Vector(0, 0, 1), math.dist(centre, start))
    sketch.addGeometry(Part.ArcOfCircle(whole, first, first + (last - first) % math.tau))


def relate(sketch, kind, *curves):
    sketch.addConstraint(Sketcher.Constraint(kind, *curves))


def dimension(sketch, kind, curve, text):
    value = float(sketch.evalExpression(expression(text)))
    index = sketch.addConstraint(Sketcher.Constraint(kind, *curve, value))
    if re.search("[a-z]", text):
        sketch.setExpression(f"Constraints[{index}]", expression(text))


def feature(kind, name, sizes, **settings):
    before = body.Tip
    step = body.newObject("PartDesign::" + kind, name)
    for key, value in settings.items():
        setattr(step, key, value)
    for key, text in sizes.items():
        step.setExpression(key, expression(text))
    step.Refine = True
    body.Tip = step
    if before:
        before.Visibility = False
    document.recompute()
    return step


def face_towards(direction):
    """The last step, and its face that lies farthest that way."""
    heights = [face.CenterOfGravity.dot(Vector(*direction)) for face in body.Tip.Shape.Faces]
    return body.Tip, [f"Face{heights.index(max(heights)) + 1}"]


def edges_at(*points):
    """The last step, and its edge nearest to each point."""
    edges = body.Tip.Shape.Edges
    nearest = [min(range(len(edges)), key=lambda i: edges[i].distToShape(Part.Vertex(*point))[0]) for point in points]
    return body.Tip, [f"Edge{i + 1}" for i in nearest]

)py";

class MacroWriter {
 public:
  explicit MacroWriter(const Program& program) : program_(program), say_(program) {}

  std::string run(std::string_view title) && {
    text_ += fmt::format(
        "\nbody = document.addObject(\"PartDesign::Body\", \"Body\")\nbody.Label = {}\nbody.AllowCompound = True\n",
        quoted(title));
    for (const Step& step : program_.steps) {
      text_ += fmt::format("\n# {}: {}\n", step.name, describe(program_, step));
      // FreeCAD cannot hollow a drafted body with round corners, so that gets a pocket of the same sizes.
      if (step.type == StepType::shell && !step.draft) {
        add_shell(step);
      } else {
        step.is_blend() ? add_blend(step) : add_sweep(step);
      }
    }
    const Frame& pose = program_.pose;
    text_ += fmt::format("\n# Where it lies in the STEP file.\nbody.Placement = placement(({}), ({}), ({}))\n",
                         say_(pose.origin), say_(pose.x), say_(pose.z));
    return std::move(text_);
  }

 private:
  using Origin = std::array<std::string, 3>;

  Origin words_for(const Point3& point) const { return {say_(point[0]), say_(point[1]), say_(point[2])}; }

  void add_placed(std::string_view variable, std::string_view kind, const std::string& name, const Origin& origin,
                  const Vec3& x, const Vec3& z) {
    text_ += fmt::format("{} = placed(\"{}\", \"{}\", (\"{}\"), ({}), ({}))\n", variable, kind, name,
                         fmt::join(origin, "\", \""), say_(x), say_(z));
  }

  void add_feature(const Step& step, const Frame& axes, const Origin& origin, std::span<const Figure> figures) {
    add_placed("sketch", "Sketcher::SketchObject", step.name + "_sketch", origin, axes.x,
               step.revolves && !step.bore ? -axes.y : axes.z);
    text_ += draw_in_sketcher(program_, figures);
    std::string kind = step.cuts ? "Pocket" : "Pad";
    std::string sizes = fmt::format(R"("Length": "{}")", say_(step.size));
    std::string settings;
    if (const auto& bore = step.bore) {
      kind = "Hole";
      sizes = fmt::format(R"("Diameter": "{}", "Depth": "{}")", say_(2 * bore->radius), say_(bore->depth));
      settings = R"(, DrillPoint="Flat")";
      if (bore->head_radius) {
        sizes += fmt::format(R"(, "HoleCutDiameter": "{}", "HoleCutDepth": "{}")", say_(2 * *bore->head_radius),
                             bore->sink_angle > 0 ? "0" : say_(bore->head_depth));
        settings += bore->sink_angle > 0 ? fmt::format(R"(, HoleCutType="Countersink", HoleCutCountersinkAngle={})",
                                                       number(bore->sink_angle))
                                         : R"(, HoleCutType="Counterbore")";
      }
    } else if (step.revolves) {
      std::tie(kind, sizes, settings) =
          std::tuple(step.cuts ? "Groove" : "Revolution", "", R"(, ReferenceAxis=(sketch, ["V_Axis"]), Angle=360)");
    } else if (step.draft) {
      sizes += fmt::format(R"(, "TaperAngle": "{}")", say_(-1 * *step.draft));
    }
    text_ +=
        fmt::format("step = feature(\"{}\", \"{}\", {{{}}}, Profile=sketch{})\n", kind, step.name, sizes, settings);
  }

  /// A pattern starts from its first copy, which is half its length from its middle.
  Origin first_copy(const Step& step) const {
    if (step.repeats[0].type != PatternType::linear) return words_for(step.places[0].origin);
    Origin origin = words_for(step.plane.origin);
    for (const Repeat& row : step.repeats)
      for (int d = 0; d < 3; ++d)
        if (const double share = (row.angle == 0 ? step.plane.axes.x : step.plane.axes.y)[d]; std::abs(share) > 1e-11)
          origin[d] += fmt::format(" - ({} - 1) * {}", program_.variables[row.count].name,
                                   say_.factor(share / 2 * row.distance));
    return origin;
  }

  void add_pattern(const Step& step) {
    const Frame& axes = step.plane.axes;
    const bool is_round = step.repeats[0].type == PatternType::circular;
    std::vector<std::string> sizes;
    std::string settings;
    for (const Repeat& repeat : step.repeats) {
      const std::string second = sizes.empty() ? "" : "2";
      const Vec3 way = is_round ? axes.z : (repeat.angle == 0 ? axes.x : axes.y);
      add_placed("axis" + second, "PartDesign::Line", step.name + "_axis" + second, words_for(step.plane.origin),
                 is_round ? axes.x : axes.z, way);
      sizes.push_back(fmt::format(R"("Occurrences{}": "{}")", second, program_.variables[repeat.count].name));
      // FreeCAD 1.1 ignores a spacing in the second direction, but heeds a length.
      if (!is_round)
        sizes.back() += fmt::format(R"(, "Length{}": "max({} - 1; 1) * {}")", second,
                                    program_.variables[repeat.count].name, say_.factor(repeat.distance));
      settings +=
          is_round ? R"(, Axis=(axis, [""]), Angle=360)" : fmt::format(R"(, Direction{0}=(axis{0}, [""]))", second);
    }
    text_ += fmt::format("feature(\"{}Pattern\", \"{}_pattern\", {{{}}}, Originals=[step]{})\n",
                         is_round ? "Polar" : "Linear", step.name, fmt::join(sizes, ", "), settings);
  }

  /// Copies that are apart, in one plane and the same way round, share a sketch.
  void add_copies(const Step& step, const std::vector<Figure>& figures) {
    const std::vector<Tool> tools = program_.tools_of(step);
    std::vector<bool> done(tools.size());
    for (size_t first = 0; first < tools.size(); ++first) {
      if (done[first]) continue;
      const Place& lead = step.places[first];
      std::vector<size_t> together;
      std::vector<Figure> all;
      for (size_t i = first; i < tools.size() && (i == first || ((!step.revolves || step.bore) && !step.draft)); ++i) {
        const Place& place = step.places[i];
        const Point3 way{place.origin[0] - lead.origin[0], place.origin[1] - lead.origin[1],
                         place.origin[2] - lead.origin[2]};
        if (done[i] || place.axes.x != lead.axes.x || place.axes.z != lead.axes.z ||
            !along(lead.axes.z, way).is_zero() ||
            std::ranges::any_of(together, [&](size_t other) { return tools[other].box.meets(tools[i].box); }))
          continue;
        done[i] = true;
        together.push_back(i);
        for (const Figure& figure : figures)
          for (Segment& segment : all.emplace_back(figure).segments)
            for (Point2* point : {&segment.from, &segment.centre})
              *point = {(*point)[0] + along(lead.axes.x, way), (*point)[1] + along(lead.axes.y, way)};
      }
      add_feature(step, lead.axes, words_for(lead.origin), all);
    }
  }

  void add_sweep(const Step& step) {
    const std::vector<Figure> figures =
        step.bore ? std::vector{Figure{{{.radius = step.bore->radius, .sweep = kTurn}}}} : step.figures;
    if (step.repeats.empty()) return add_copies(step, figures);
    add_feature(step, step.places[0].axes, first_copy(step), figures);
    if (!step.is_mirrored()) return add_pattern(step);
    add_placed("plane", "PartDesign::Plane", step.name + "_plane", words_for(step.plane.origin), step.plane.axes.x,
               step.plane.axes.z);
    text_ += fmt::format("feature(\"Mirrored\", \"{}_image\", {{}}, Originals=[step], MirrorPlane=(plane, [\"\"]))\n",
                         step.name);
  }

  void add_shell(const Step& step) {
    text_ += fmt::format(
        "opening = face_towards(({}))\nfeature(\"Thickness\", \"{}\", {{\"Value\": \"{}\"}}, Base=opening, "
        "Join=\"Intersection\", Reversed=True)\n",
        say_(step.places[0].axes.z), step.name, say_(step.wall));
  }

  void add_blend(const Step& step) {
    std::vector<std::string> points;
    points.reserve(step.edges.size());
    for (const BrokenEdge& edge : step.edges) points.push_back("(" + say_(program_.value(edge.point)) + ")");
    const bool rounds = step.type == StepType::fillet;
    text_ += fmt::format("edges = {}\nfeature(\"{}\", \"{}\", {{\"{}\": \"{}\"}}, Base=edges)\n",
                         call("edges_at(", points, ")"), rounds ? "Fillet" : "Chamfer", step.name,
                         rounds ? "Radius" : "Size", say_(step.size));
  }

  const Program& program_;
  Wording say_;
  std::string text_;
};

}  // namespace

std::string write_macro(std::span<const Program> programs, std::string_view title) {
  std::string parameters;
  std::string derived;
  std::string bodies;
  for (const Program& program : programs) {
    std::vector<Variable> variables = program.variables;
    std::ranges::stable_sort(variables, {}, &Variable::step);
    for (const Variable& variable : variables) {
      if (variable.name.empty()) continue;
      if (variable.formula.empty())
        parameters +=
            fmt::format("    (\"{}\", {}, \"{}\"),\n", variable.name, Wording::value(variable), variable.meaning);
      if (!variable.formula.empty())
        derived += fmt::format("    (\"{}\", \"={}\", \"\"),\n", variable.name, Wording(program).formula(variable));
    }
    bodies += MacroWriter(program).run(title);
  }
  return fmt::format("{}\nspreadsheet(\"Parameters\", [\n{}])\n{}{}\ndocument.recompute()\n", kHead, parameters,
                     derived.empty() ? "" : fmt::format("spreadsheet(\"Derived\", [\n{}])\n", derived), bodies);
}

}  // namespace trueup::history
