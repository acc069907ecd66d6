#pragma once

#include "geometry/mesh_repair.hpp"
#include "io/shape.hpp"
#include "pipeline/edit/user_constraints.hpp"
#include "run/stage_clock.hpp"
#include "trueup/cloud.hpp"

namespace trueup {

/// What each kind of input is converted with.
struct Task {
  std::string source;  ///< For messages.
  std::string product;
  const ConvertOptions& options;
  UserConstraints& stated;
  StageClock& clock;
  std::optional<Plane> table;       ///< That a scanned part stood on, once it has been removed.
  std::vector<io::Volume> volumes;  ///< Of the input's triangles, if its file tells them apart.
  bool states_unit = false;
};

/// The labels are by input triangle.
Conversion convert_scan(RepairedMesh input, const Task& task);

/// The labels are by point.
Conversion convert_points(const Cloud& cloud, const Task& task);

}  // namespace trueup
