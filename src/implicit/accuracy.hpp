#pragma once

#include <optional>

#include "implicit/scene.hpp"

namespace trueup::implicit {

/// What sets a patch's tolerance.
struct Accuracy {
  std::optional<double> tolerance;  ///< The user's.
  double noise = 0;
  int digits = 0;  ///< The significant digits to which the coordinates were printed; 0 if unknown.

  /// The rms distance from its hypersurface that the patch's random errors do not exceed.
  double tolerance_of(const Scene& scene, const Patch& patch) const;
};

/// The rms distance that noise does not exceed on so many points.
double noise_bound(double noise, double points);

/// The most significant digits that the coordinates have.
int printed_digits(const Scene& scene);

}  // namespace trueup::implicit
