#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "convert_command.hpp"

namespace trueup::cli {

/// Of one part.
struct Limits {
  double seconds = 600;
  double megabytes = 0;  ///< 0 for an even share of the machine's memory.
};

/// `trueup batch`: every part in a tree of folders.
struct BatchCommand {
  std::filesystem::path input;
  std::filesystem::path output;
  ConvertCommand each;  ///< Without its input and outputs.
  bool json = false;
  bool html = false;
  bool labels = false;
  bool intent = false;
  bool script = false;
  bool freecad = false;
  bool openscad = false;
  /// The options that shape a part's outputs, but for --constraints, as words of a command line.
  std::vector<std::string> shaping;
  Limits limits;
  int jobs = 0;           ///< 0 for one on each core.
  std::string scheduler;  ///< Of a Dask cluster; empty to work on this machine.
};

/// Throws InputError, OutputError, or std::invalid_argument if the arguments do not go together.
ExitStatus run(const BatchCommand& command);

}  // namespace trueup::cli
