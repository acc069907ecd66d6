#pragma once

#include <filesystem>

#include "exit_status.hpp"

namespace trueup::cli {

/// The whole job in a browser, for one person on their own machine.
struct ServeCommand {
  std::filesystem::path input;  ///< To start with; may be empty.
  int port = 0;                 ///< 0 for a free one.
  bool no_browser = false;
};

/// Serves until SIGINT, SIGTERM or SIGHUP. Throws InputError if the input is missing or the port is taken.
ExitStatus run(const ServeCommand& command);

}  // namespace trueup::cli
