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

}  // namespace trueup
