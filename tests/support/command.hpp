#pragma once

#include <string>

#include "support/scratch_folder.hpp"

namespace trueup::test {

struct CommandResult {
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs the built command in `folder`. The arguments are split as by a shell.
CommandResult run_trueup(const ScratchFolder& folder, const std::string& arguments);

/// The same with standard error on a terminal.
CommandResult run_trueup_on_terminal(const ScratchFolder& folder, const std::string& arguments);

}  // namespace trueup::test
