#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trueup/constraints.hpp"
#include "trueup/features.hpp"

namespace trueup {

enum class RegularityType {
  topology,  ///< Four or more faces meet in one corner.
  parallel,
  symmetric_planar,
  symmetric_conical,
  orthogonal_system,
  special_angle,
  equal_positions,
  equal_positions_2d,  ///< On one line.
  equal_positions_1d,  ///< In one plane.
  aligned_axes,
  axis_intersection,
  axes_on_grid,
  axes_on_line,
  axes_on_cylinder,
  equal_lengths,
  equal_angles,
  special_ratio,
  special_value,
  tangent,
  similar_features,
  mirrored,
  centred,  ///< A pattern, between the part's outermost planes.

  coordinate,  ///< A direction or a position is round in the input's coordinates.
};

inline constexpr int kRegularityTypes = static_cast<int>(RegularityType::coordinate) + 1;

std::string_view to_string(RegularityType type);

enum class Solvability {
  rank,     ///< By the rank of the constraints' Jacobian. Accepts what is redundant but true.
  freedom,  ///< By counting degrees of freedom, as Langbein, Marshall and Martin do.
};

struct BeautifyOptions {
  bool enabled = true;
  Solvability solvability = Solvability::rank;
  /// The shares of a priority that go by how nearly a regularity holds, by how desirable it is, and by its type.
  /// Only their ratios matter.
  double accuracy = 3;
  double quality = 2;
  double base = 1;
  /// Replaces how common a type is taken to be, from 0 to 1. At 0 it is not sought.
  std::map<RegularityType, double> commonness;
  /// How to choose among repetitions that overlap. These hold even if it is not `enabled`.
  std::vector<PatternRule> pattern_rules{kPatternRules.begin(), kPatternRules.end()};
};

struct RegularityReport {
  RegularityType type = RegularityType::parallel;
  std::vector<int> faces;
  std::optional<double> value;  ///< A length, an angle in radians, or a ratio.
  bool is_angle = false;
  double priority = 0;
  ConstraintStatus status = ConstraintStatus::enforced;
  std::string reason;  ///< Why it was rejected.
};

}  // namespace trueup
