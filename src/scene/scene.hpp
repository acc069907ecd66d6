#pragma once

#include <array>
#include <string>
#include <vector>

#include "geometry/vector_tools.hpp"

namespace trueup {

/// An input as the page shows it. It has no triangles if it is a cloud.
struct DeviationMap {
  std::vector<Vec3> points;
  std::vector<float> distances;  ///< From each point to the result; NaN for one that was left out.
  std::vector<std::array<int, 3>> triangles;
};

/// A solid's faces as triangles. No two faces share a point.
struct DrawnFaces {
  std::vector<Vec3> points;
  std::vector<int> face_of;  ///< By point: its index among the file's faces.
  std::vector<std::array<int, 3>> triangles;
  std::vector<std::array<int, 2>> edges;
};

struct SceneBody {
  std::string step;           ///< Of this body alone.
  std::vector<int> face_ids;  ///< In the report, for each of the file's faces.
  double size = 0;
  DeviationMap input;
  std::vector<Frame> placements{{{}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
};

/// What it takes to draw a conversion later.
struct Scene {
  std::string title;
  std::vector<SceneBody> bodies;
};

}  // namespace trueup
