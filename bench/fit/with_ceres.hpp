#pragma once

#include "scene.hpp"

namespace trueup::bench {

struct Outcome {
  double seconds = 0;
  std::vector<Primitive> surfaces;
  bool converged = false;
};

/// The baseline: Ceres with a residual for each point, and heavy ones for the constraints. It is given the faces as
/// they fit alone, and the time for that is not counted.
Outcome fit_with_ceres(const Scene& scene, const std::vector<Primitive>& start);

/// The most by which a constraint is broken: a length, or an angle times `size`.
double largest_violation(const Scene& scene, const std::vector<Primitive>& surfaces, double size);

}  // namespace trueup::bench
