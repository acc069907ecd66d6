#include "convert_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "outputs.hpp"
#include "progress.hpp"
#include "trueup/drawing.hpp"
#include "trueup/report.hpp"

namespace trueup::cli {
namespace {

namespace fs = std::filesystem;

bool has_history(const Conversion& conversion) { return conversion.history && !conversion.history->steps.empty(); }

Outputs<Conversion> solid_outputs(const ConvertCommand& command) {
  const fs::path step = command.step.empty() ? stem_of(command.input) += ".trueup.step" : command.step;
  return {{{"-o", step, [](const Conversion& conversion) { return conversion.step; }},
           {"--json", command.json, to_json},
           {"--html", command.html, to_html},
           {"--intent", command.intent, to_intent},
           {"--labels", command.labels, to_labels},
           {"--script", command.script, [](const Conversion& conversion) { return conversion.history->script; },
            has_history},
           {"--freecad", command.freecad, [](const Conversion& conversion) { return conversion.history->freecad; },
            has_history},
           {"--openscad", command.openscad, [](const Conversion& conversion) { return conversion.history->openscad; },
            has_history}},
          {command.input, command.constraints}};
}

Outputs<DrawingConversion> drawing_outputs(const ConvertCommand& command) {
  const auto refuse = [&](std::string_view cause) {
    throw std::invalid_argument(fmt::format("{}: is a drawing, {}", command.input.string(), cause));
  };
  if (!command.labels.empty()) refuse("which has no triangles to label; leave out --labels");
  if (!command.constraints.empty()) refuse("which has no faces to constrain; leave out --constraints");
  if (!command.intent.empty()) refuse("which has no features; leave out --intent");
  if (!command.html.empty()) refuse("which has no solid to show; leave out --html");
  if (command.options.align) refuse("which keeps its place; leave out --align");
  if (command.wants_history()) refuse("which has no history; leave out --history, --script, --freecad and --openscad");
  if (!command.options.remove.empty()) refuse("which has no features; leave out --remove");
  const fs::path dxf = command.step.empty() ? stem_of(command.input) += ".trueup.dxf" : command.step;
  for (const char* other : {".step", ".stp", ".svg"}) {
    if (dxf.extension() == other) refuse("which is written as DXF; give -o a name that ends in .dxf");
  }
  return {{{"-o", dxf, [](const DrawingConversion& conversion) { return conversion.dxf; }},
           {"--json", command.json, to_json}},
          {command.input}};
}

template <class Result>
using Converter = Result (*)(const fs::path&, const ConvertOptions&);

template <class Result>
Result convert_with_progress(const ConvertCommand& command, Converter<Result> converter) {
  ConvertOptions options = command.options;
  options.keep_scene = !command.html.empty();
  options.history = command.wants_history();
  if (!command.constraints.empty()) options.constraints = read_constraints(command.constraints);
  if (command.stages) options.on_stage = [](std::string_view stage) { fmt::print(stderr, "stage {}\n", stage); };
  if (command.stages || command.quiet || !Progress::can_be_shown()) return converter(command.input, options);
  Progress progress;
  options.on_stage = [&](std::string_view stage) { progress.start(stage); };
  return converter(command.input, options);
}

/// Why the result is not what was asked for; empty if it is.
std::string flaw_in(const Conversion& conversion, bool strict) {
  if (conversion.summary.bodies == 0) return "the result is a wireframe, not a solid";
  if (!conversion.summary.flaw.empty()) return "the result is not a valid solid: " + conversion.summary.flaw;
  if (!conversion.summary.solid) return "the result is an open shell, not a solid";
  const auto count = std::ranges::count_if(conversion.faces, [](const FaceReport& face) { return !face.primitive; });
  if (!conversion.summary.converged)
    return "the solver did not converge; the constraints hold, but a nearer fit may exist";
  if (conversion.history && !has_history(conversion))
    return "no history was found, since " + conversion.history->reason;
  if (!strict) return {};
  if (conversion.history && !conversion.history->exact) return "--strict: the history is not exact";
  if (!conversion.removal.kept.empty())
    return fmt::format("--strict: features not removed: {}", conversion.removal.kept.size());
  if (count == 0) return flaw_of(conversion.constraints);
  return fmt::format("--strict: {} of {} faces not analytic", count, conversion.faces.size());
}

std::string flaw_in(const DrawingConversion& conversion, bool strict) {
  const int spans = conversion.summary.output.spline_spans;
  return strict && spans > 0 ? fmt::format("--strict: spline spans left: {}", spans) : std::string();
}

std::optional<PartFigures> figures_of(const Conversion& conversion) {
  const auto holes = std::ranges::count_if(conversion.recognition.features, is_hole, &FeatureReport::type);
  return PartFigures{static_cast<int>(conversion.faces.size()), conversion.summary.analytic_share,
                     static_cast<int>(holes), conversion.summary.deviation.max};
}

std::optional<PartFigures> figures_of(const DrawingConversion& /*conversion*/) { return std::nullopt; }

bool timed_out(const Conversion& conversion) { return conversion.summary.timed_out; }
bool timed_out(const DrawingConversion& /*conversion*/) { return false; }

template <class Result>
Converted convert_with(const ConvertCommand& command, Converter<Result> converter, const Outputs<Result>& outputs) {
  const Result conversion = convert_with_progress(command, converter);
  return {outputs.render(conversion), to_text(conversion), flaw_in(conversion, command.strict), figures_of(conversion),
          timed_out(conversion)};
}

}  // namespace

Converted convert_file(const ConvertCommand& command) {
  if (is_drawing(command.input)) return convert_with(command, convert_drawing, drawing_outputs(command));
  return convert_with(command, convert, solid_outputs(command));
}

ExitStatus run(const ConvertCommand& command) {
  const Converted converted = convert_file(command);
  write_outputs(converted.outputs);
  if (!command.quiet) print_summary(converted.summary, converted.outputs);
  return report_flaw(command.input, converted.flaw);
}

}  // namespace trueup::cli
