#include "fit_command.hpp"

#include <fmt/core.h>

#include "outputs.hpp"
#include "trueup/error.hpp"

namespace trueup::cli {
namespace {

Fit fit_files(const FitCommand& command) {
  const Constraints constraints = read_constraints(command.constraints);
  const std::vector<Patch> patches = read_points(command.input);
  try {
    return fit(patches, constraints, command.options);
  } catch (const InputError& error) {
    if (std::string_view(error.what()).starts_with(constraints.source + ':')) throw;
    throw InputError(fmt::format("{}: {}", command.input.string(), error.what()));
  }
}

}  // namespace

ExitStatus run(const FitCommand& command) {
  const Outputs<Fit> outputs({{"--json", command.json, to_json}}, {command.input, command.constraints});
  const Fit result = fit_files(command);
  outputs.write(result, command.quiet);
  if (!result.converged)
    return report_flaw(command.input,
                       fmt::format("the {} solver did not converge; the constraints hold, but a nearer fit may exist",
                                   to_string(result.options.solver)));
  return report_flaw(command.input, command.strict ? flaw_of(result.constraints) : "");
}

}  // namespace trueup::cli
