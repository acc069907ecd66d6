#pragma once

#include <filesystem>

#include "exit_status.hpp"
#include "trueup/fit.hpp"

namespace trueup::cli {

/// `trueup fit`: surfaces for patches of points, under constraints.
struct FitCommand {
  std::filesystem::path input;
  std::filesystem::path constraints;
  std::filesystem::path json;  ///< Empty for none.
  FitOptions options;
  bool strict = false;
  bool quiet = false;
};

/// Throws InputError, OutputError, or std::invalid_argument if the arguments do not go together.
ExitStatus run(const FitCommand& command);

}  // namespace trueup::cli
