#pragma once

#include "io/shape.hpp"
#include "pipeline/edit/user_constraints.hpp"
#include "run/stage_clock.hpp"

namespace trueup {

/// What each kind of input is converted with.
struct Task {
  std::string source;  ///< For messages.
  std::string product;
  const ConvertOptions& options;
  UserConstraints& user_constraints;
  StageClock& clock;
  std::optional<Plane> table;       ///< That a scanned part stood on, once it has been removed.
  std::vector<io::Volume> volumes;  ///< Of the input's triangles, if its file tells them apart.
  bool states_unit = false;
};

}  // namespace trueup
