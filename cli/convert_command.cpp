#include "convert_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <span>
#include <stdexcept>

#include "progress.hpp"
#include "trueup/drawing.hpp"
#include "trueup/error.hpp"
#include "trueup/output.hpp"
#include "trueup/report.hpp"

namespace trueup::cli {
namespace {

namespace fs = std::filesystem;

/// An output that was asked for.
template <class Result>
struct Request {
  std::string_view option;
  fs::path path;
  std::string (*render)(const Result&);
};

std::vector<Request<Conversion>> solid_requests(const ConvertCommand& command) {
  const fs::path step = command.step.empty() ? fs::path(command.input).replace_extension(".trueup.step") : command.step;
  return {{"-o", step, [](const Conversion& conversion) { return conversion.step; }},
          {"--json", command.json, to_json},
          {"--labels", command.labels, to_labels}};
}

std::vector<Request<DrawingConversion>> drawing_requests(const ConvertCommand& command) {
  const auto refuse = [&](std::string_view cause) {
    throw std::invalid_argument(fmt::format("{}: is a drawing, {}", command.input.string(), cause));
  };
  if (!command.labels.empty()) refuse("which has no triangles to label; leave out --labels");
  const fs::path dxf = command.step.empty() ? fs::path(command.input).replace_extension(".trueup.dxf") : command.step;
  for (const char* other : {".step", ".stp", ".svg"}) {
    if (dxf.extension() == other) refuse("which is written as DXF; give -o a name that ends in .dxf");
  }
  return {{"-o", dxf, [](const DrawingConversion& conversion) { return conversion.dxf; }},
          {"--json", command.json, to_json}};
}

template <class Result>
void reject_clashes(const fs::path& input, const std::vector<Request<Result>>& requests) {
  for (std::size_t i = 0; i < requests.size(); ++i) {
    const auto& request = requests[i];
    if (same_file(request.path, "/dev/null")) continue;
    if (same_file(request.path, input)) {
      throw std::invalid_argument(
          fmt::format("{}: is the input; give {} another name", request.path.string(), request.option));
    }
    for (const auto& earlier : std::span(requests).first(i)) {
      if (!same_file(request.path, earlier.path)) continue;
      throw std::invalid_argument(fmt::format("{}: both {} and {} would write it; give each its own file",
                                              request.path.string(), earlier.option, request.option));
    }
  }
}

/// A mistyped folder is the input's fault, though the default output in that folder would be the first to fail.
void require_input(const fs::path& input) {
  std::error_code error;
  if (!fs::exists(fs::status(input, error))) {
    throw InputError(fmt::format("{}: cannot be read: {}", input.string(), error.message()));
  }
}

template <class Result>
using Converter = Result (*)(const fs::path&, const ConvertOptions&);

template <class Result>
Result convert_with_progress(const ConvertCommand& command, Converter<Result> converter) {
  if (command.quiet || !Progress::can_be_shown()) return converter(command.input, command.options);
  Progress progress;
  ConvertOptions options = command.options;
  options.on_stage = [&](std::string_view stage) { progress.start(stage); };
  return converter(command.input, options);
}

template <class Result>
void write(const Result& conversion, const std::vector<Request<Result>>& requests) {
  std::vector<Output> outputs;
  outputs.reserve(requests.size());
  for (const auto& request : requests) outputs.push_back({request.path, request.render(conversion)});
  write_outputs(outputs);
}

template <class Result>
void print_summary(const Result& conversion, const std::vector<Request<Result>>& requests) {
  std::string text = to_text(conversion);
  bool stdout_is_taken = false;
  for (const auto& request : requests) {
    text += fmt::format("wrote      {}\n", request.path.string());
    stdout_is_taken |= same_file(request.path, "/dev/stdout") && !same_file(request.path, "/dev/null");
  }
  std::fputs(text.c_str(), stdout_is_taken ? stderr : stdout);
  std::fflush(stdout);
}

/// Why the result is not what was asked for; empty if it is.
std::string flaw_of(const Conversion& conversion, bool strict) {
  if (conversion.summary.bodies == 0) return "the result is a wireframe, not a solid";
  if (!conversion.summary.solid) return "the result is an open shell, not a solid";
  const auto count = std::ranges::count_if(conversion.faces, [](const FaceReport& face) { return !face.primitive; });
  if (!strict || count == 0) return {};
  return fmt::format("--strict: {} of {} faces not analytic", count, conversion.faces.size());
}

std::string flaw_of(const DrawingConversion& conversion, bool strict) {
  const int spans = conversion.summary.output.spline_spans;
  return strict && spans > 0 ? fmt::format("--strict: spline spans left: {}", spans) : std::string();
}

template <class Result>
ExitStatus run_with(const ConvertCommand& command, Converter<Result> converter, std::vector<Request<Result>> requests) {
  std::erase_if(requests, [](const auto& request) { return request.path.empty(); });
  reject_clashes(command.input, requests);
  require_input(command.input);
  for (const auto& request : requests) check_writable(request.path);

  const Result conversion = convert_with_progress(command, converter);
  write(conversion, requests);
  if (!command.quiet) print_summary(conversion, requests);

  const std::string flaw = flaw_of(conversion, command.strict);
  if (flaw.empty()) return ExitStatus::done;
  std::fprintf(stderr, "trueup: %s: %s\n", command.input.c_str(), flaw.c_str());
  return ExitStatus::flawed;
}

}  // namespace

ExitStatus run(const ConvertCommand& command) {
  if (is_drawing(command.input)) return run_with(command, convert_drawing, drawing_requests(command));
  return run_with(command, convert, solid_requests(command));
}

}  // namespace trueup::cli
