#pragma once

#include <algorithm>
#include <optional>

#include "prepare/error_model.hpp"

namespace trueup {

/// Nearly all vertices lie within so many standard deviations.
constexpr double kScattersPerNoise = 3.3;

/// What the search may assume of the vertices and the facets. Lengths unless stated.
struct Tolerances {
  double size = 0;         ///< The diameter of a ball that holds the part.
  double resolution = 0;   ///< How far storage alone can put a vertex off its surface.
  double noise = 0;        ///< The same, or how far vertices were measured to lie, if that is more.
  double loose = 0;        ///< How far a modeller may: its vertices on spline edges lie on neither surface.
  double searched = 0;     ///< The most at which new faces are sought: with more, free-form ones fit by pieces.
  double widest_step = 0;  ///< The largest angle that one facet of a curved face can span.
  std::optional<int> min_sides;

  bool is_noisy() const { return noise > resolution; }

  /// A regular prism of this many sides is found as a cylinder whatever the rest of the part says.
  int round_sides() const {
    constexpr int kSurelyRound = 12;
    return std::min(kSurelyRound, min_sides.value_or(kSurelyRound));
  }
};

/// `given` replaces the loose tolerance.
Tolerances estimate_tolerances(const ErrorModel& errors, std::optional<double> given, std::optional<int> min_sides);

}  // namespace trueup
