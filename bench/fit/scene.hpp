#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "trueup/fit.hpp"

namespace trueup::bench {

/// A constraint in the terms that both trueup and the baseline take.
struct Relation {
  enum class Kind : std::uint8_t { parallel, perpendicular, distance, coaxial, radius, equal_radius, tangent };

  Kind kind = Kind::parallel;  ///< The first two are between directions: normals or axes.
  int a = 0;
  int b = 0;
  double value = 0;
};

struct Scene {
  std::vector<Primitive> truth;
  std::vector<Patch> patches;
  std::vector<Relation> relations;
  double true_rms = 0;

  Constraints constraints() const;
};

/// Blocks of ten faces and forty constraints, many of them redundant. Each block is tied to random earlier ones.
Scene make_scene(int faces, int points_per_face, double noise);

}  // namespace trueup::bench
