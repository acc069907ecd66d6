#pragma once

#include <variant>

#include "batch/batch_command.hpp"
#include "cluster_command.hpp"
#include "convert_command.hpp"
#include "fit_command.hpp"
#include "serve/serve_command.hpp"

namespace trueup::cli {

/// A question about the command itself, such as --help.
struct PrintCommand {
  std::string text;
};

/// One alternative for each form of the command line, each with its own `run`.
using Command = std::variant<PrintCommand, ConvertCommand, ClusterCommand, FitCommand, BatchCommand, ServeCommand>;

/// Throws std::invalid_argument if the command line is wrong.
Command parse_arguments(int argc, const char* const* argv);

}  // namespace trueup::cli
