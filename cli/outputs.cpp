#include "outputs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <stdexcept>

#include "trueup/error.hpp"

namespace trueup::cli {
namespace {

namespace fs = std::filesystem;

bool is_kept(const fs::path& path) { return !path.empty() && !same_file(path, "/dev/null"); }

void reject_clashes(std::span<const Destination> outputs, std::span<const fs::path> inputs) {
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const auto& [option, path] = outputs[i];
    if (!is_kept(path)) continue;
    for (const fs::path& input : inputs)
      if (!input.empty() && same_file(path, input))
        throw std::invalid_argument(fmt::format("{}: is the input; give {} another name", path.string(), option));
    for (const Destination& earlier : outputs.first(i))
      if (is_kept(earlier.path) && same_file(path, earlier.path))
        throw std::invalid_argument(fmt::format("{}: both {} and {} would write it; give each its own file",
                                                path.string(), earlier.option, option));
  }
}

}  // namespace

void check_destinations(std::span<const Destination> outputs, std::span<const fs::path> inputs) {
  reject_clashes(outputs, inputs);
  // A mistyped folder is the input's fault, though the default output in that folder would be the first to fail.
  for (const fs::path& input : inputs)
    if (std::error_code error; !input.empty() && !fs::exists(fs::status(input, error)))
      throw InputError(fmt::format("{}: cannot be read: {}", input.string(), error.message()));
  for (const Destination& output : outputs)
    if (!output.path.empty()) check_writable(output.path);
}

fs::path without_gz(fs::path path) {
  return path.extension() == ".gz" || path.extension() == ".GZ" ? path.replace_extension() : path;
}

fs::path stem_of(const fs::path& input) { return without_gz(input).replace_extension(); }

void print_summary(std::string text, std::span<const Output> outputs) {
  bool stdout_is_taken = false;
  for (const Output& output : outputs) {
    text += fmt::format("wrote      {}\n", output.path.string());
    stdout_is_taken |= is_kept(output.path) && same_file(output.path, "/dev/stdout");
  }
  std::fputs(text.c_str(), stdout_is_taken ? stderr : stdout);
  std::fflush(stdout);
}

ExitStatus report_flaw(const fs::path& input, const std::string& flaw) {
  if (flaw.empty()) return ExitStatus::done;
  std::fprintf(stderr, "trueup: %s: %s\n", input.c_str(), flaw.c_str());
  return ExitStatus::flawed;
}

std::string flaw_of(std::span<const ConstraintReport> constraints) {
  const auto count = std::ranges::count(constraints, ConstraintStatus::rejected, &ConstraintReport::status);
  return count == 0 ? "" : fmt::format("--strict: {} of {} constraints rejected", count, constraints.size());
}

}  // namespace trueup::cli
