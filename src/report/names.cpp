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

}  // namespace trueup
