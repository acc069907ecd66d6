#include "convert_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <span>
#include <stdexcept>

#include "progress.hpp"
#include "trueup/error.hpp"
#include "trueup/output.hpp"
#include "trueup/report.hpp"

namespace trueup::cli {
namespace {

namespace fs = std::filesystem;

/// An output that was asked for.
struct Request {
  std::string_view option;
  fs::path path;
  std::string (*render)(const Conversion&);
};

std::vector<Request> requests_of(const ConvertCommand& command) {
  const fs::path step = command.step.empty() ? fs::path(command.input).replace_extension(".trueup.step") : command.step;
  std::vector<Request> requests = {{"-o", step, [](const Conversion& conversion) { return conversion.step; }},
                                   {"--json", command.json, to_json},
                                   {"--labels", command.labels, to_labels}};
  std::erase_if(requests, [](const Request& request) { return request.path.empty(); });
  return requests;
}

void reject_clashes(const fs::path& input, std::span<const Request> requests) {
  for (std::size_t i = 0; i < requests.size(); ++i) {
    const Request& request = requests[i];
    if (same_file(request.path, "/dev/null")) continue;
    if (same_file(request.path, input)) {
      throw std::invalid_argument(
          fmt::format("{}: is the input; give {} another name", request.path.string(), request.option));
    }
    for (const Request& earlier : requests.first(i)) {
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

Conversion convert_with_progress(const ConvertCommand& command) {
  if (command.quiet || !Progress::can_be_shown()) return convert(command.input, command.options);
  Progress progress;
  ConvertOptions options = command.options;
  options.on_stage = [&](std::string_view stage) { progress.start(stage); };
  return convert(command.input, options);
}

void write(const Conversion& conversion, std::span<const Request> requests) {
  std::vector<Output> outputs;
  for (const Request& request : requests) outputs.push_back({request.path, request.render(conversion)});
  write_outputs(outputs);
}

void print_summary(const Conversion& conversion, std::span<const Request> requests) {
  std::string text = to_text(conversion);
  bool stdout_is_taken = false;
  for (const Request& request : requests) {
    text += fmt::format("wrote      {}\n", request.path.string());
    stdout_is_taken |= same_file(request.path, "/dev/stdout") && !same_file(request.path, "/dev/null");
  }
  std::fputs(text.c_str(), stdout_is_taken ? stderr : stdout);
  std::fflush(stdout);
}

/// Why the result is not what was asked for; empty if it is.
std::string flaw_of(const Conversion& conversion, bool strict) {
  if (!conversion.summary.solid) return "the result is an open shell, not a solid";
  const auto count = std::ranges::count_if(conversion.faces, [](const FaceReport& face) { return !face.primitive; });
  if (!strict || count == 0) return {};
  return fmt::format("--strict: {} of {} faces not analytic", count, conversion.faces.size());
}

}  // namespace

ExitStatus run(const ConvertCommand& command) {
  const std::vector<Request> requests = requests_of(command);
  reject_clashes(command.input, requests);
  require_input(command.input);
  for (const Request& request : requests) check_writable(request.path);

  const Conversion conversion = convert_with_progress(command);
  write(conversion, requests);
  if (!command.quiet) print_summary(conversion, requests);

  const std::string flaw = flaw_of(conversion, command.strict);
  if (flaw.empty()) return ExitStatus::done;
  std::fprintf(stderr, "trueup: %s: %s\n", command.input.c_str(), flaw.c_str());
  return ExitStatus::flawed;
}

}  // namespace trueup::cli
