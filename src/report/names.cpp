#include <array>

#include "trueup/report.hpp"

namespace trueup {

std::string_view to_string(FaceType type) {
  switch (type) {
    case FaceType::plane:
      return "plane";
    case FaceType::cylinder:
      return "cylinder";
    case FaceType::cone:
      return "cone";
    case FaceType::sphere:
      return "sphere";
    case FaceType::torus:
      return "torus";
    case FaceType::extrusion:
      return "extrusion";
    case FaceType::revolution:
      return "revolution";
    case FaceType::spline:
      return "spline";
    case FaceType::facets:
      return "facets";
  }
  return "unknown";
}

std::string_view to_string(Solver solver) {
  return std::array{"sequential", "penalty", "evolutionary"}[static_cast<int>(solver)];
}

std::string_view to_string(Distance distance) {
  return std::array{"euclidean", "faithful", "algebraic"}[static_cast<int>(distance)];
}

std::string_view to_string(ConstraintStatus status) {
  return std::array{"enforced", "implied", "rejected"}[static_cast<int>(status)];
}

std::string_view to_string(RegularityType type) {
  constexpr std::array<std::string_view, kRegularityTypes> kNames{
      "topology",           "parallel",         "symmetric_planar",  "symmetric_conical",
      "orthogonal_system",  "special_angle",    "equal_positions",   "equal_positions_2d",
      "equal_positions_1d", "aligned_axes",     "axis_intersection", "axes_on_grid",
      "axes_on_line",       "axes_on_cylinder", "equal_lengths",     "equal_angles",
      "special_ratio",      "special_value",    "tangent",           "similar_features",
      "mirrored",           "centred",          "coordinate"};
  return kNames[static_cast<int>(type)];
}

std::string_view to_string(FeatureType type) {
  return std::array{"hole", "counterbore", "countersink", "boss",    "hex_socket",
                    "slot", "pocket",      "fillet",      "chamfer", "thread"}[static_cast<int>(type)];
}

std::string_view to_string(StepType type) {
  return std::array{"extrude", "revolve", "hole", "fillet", "chamfer", "shell"}[static_cast<int>(type)];
}

std::string_view to_string(PatternType type) {
  return std::array{"linear", "circular", "mirror"}[static_cast<int>(type)];
}

}  // namespace trueup
