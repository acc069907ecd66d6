#pragma once

#include <filesystem>

#include "exit_status.hpp"
#include "trueup/cluster.hpp"

namespace trueup::cli {

/// `trueup cluster`: which patches lie on one curve or surface.
struct ClusterCommand {
  std::filesystem::path input;
  std::filesystem::path json;  ///< Empty for none.
  std::filesystem::path svg;   ///< Empty for none.
  ClusterOptions options;
  bool quiet = false;
};

/// Throws InputError, OutputError, or std::invalid_argument if the arguments do not go together.
ExitStatus run(const ClusterCommand& command);

}  // namespace trueup::cli
