#pragma once

#include <filesystem>

#include "exit_status.hpp"
#include "trueup/convert.hpp"

namespace trueup::cli {

/// The command's main form: one input to one STEP file, or one drawing to one DXF.
struct ConvertCommand {
  std::filesystem::path input;
  std::filesystem::path step;         ///< Empty for STEM.trueup.step or .dxf beside the input.
  std::filesystem::path json;         ///< Empty for none.
  std::filesystem::path labels;       ///< Empty for none.
  std::filesystem::path intent;       ///< Empty for none.
  std::filesystem::path constraints;  ///< Empty for none.
  ConvertOptions options;
  bool strict = false;
  bool quiet = false;
};

/// Throws InputError, OutputError, or std::invalid_argument if the arguments do not go together.
ExitStatus run(const ConvertCommand& command);

}  // namespace trueup::cli
