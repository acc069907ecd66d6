#pragma once

#include <filesystem>

#include "exit_status.hpp"
#include "trueup/convert.hpp"
#include "trueup/output.hpp"

namespace trueup::cli {

/// The command's main form: one input to one STEP file, or one drawing to one DXF.
struct ConvertCommand {
  std::filesystem::path input;
  std::filesystem::path step;         ///< Empty for STEM.trueup.step or .dxf beside the input.
  std::filesystem::path json;         ///< Empty for none.
  std::filesystem::path html;         ///< Empty for none.
  std::filesystem::path labels;       ///< Empty for none.
  std::filesystem::path intent;       ///< Empty for none.
  std::filesystem::path constraints;  ///< Empty for none.
  std::filesystem::path script;       ///< Empty for none, as are the other files of the history.
  std::filesystem::path freecad;
  std::filesystem::path openscad;
  ConvertOptions options;
  bool strict = false;
  bool quiet = false;
  bool stages = false;

  bool wants_history() const { return options.history || !script.empty() || !freecad.empty() || !openscad.empty(); }
};

/// Of a solid.
struct PartFigures {
  int faces = 0;
  double analytic_share = 0;
  int holes = 0;
  double deviation = 0;
};

/// A conversion that has yet to be written.
struct Converted {
  std::vector<Output> outputs;
  std::string summary;
  std::string flaw;  ///< Why it is not what was asked for; empty if it is.
  std::optional<PartFigures> figures;
  bool timed_out = false;
};

/// Throws as `run` does.
Converted convert_file(const ConvertCommand& command);

/// Throws InputError, OutputError, or std::invalid_argument if the arguments do not go together.
ExitStatus run(const ConvertCommand& command);

}  // namespace trueup::cli
