#pragma once

#include "history/search/target.hpp"
#include "trueup/features.hpp"

namespace trueup::history {

/// Even copies about the origin of a plane, or one image in it.
struct Spread {
  PatternType type = PatternType::linear;
  int count = 0;
  double distance = 0;  ///< From copy to copy, or the circle's radius.
  double angle = 0;     ///< Of the row, or of the first copy, from the plane's x.
};

/// Tools of one shape that make one step. Each is the same in its own frame.
struct Batch {
  std::vector<Tool> tools;  ///< In a grid, column after column.
  Frame plane;
  std::vector<Spread> spreads;
  bool is_clear_above = false;  ///< Turned upside down at their mouths, they would cut nothing.
  double wall = 0;              ///< Of the shell that it makes of the first body, if it does.

  /// Then the second tool's frame is left-handed.
  bool is_mirrored() const { return !spreads.empty() && spreads[0].type == PatternType::mirror; }
};

/// Puts tools in the order that a designer would, as far as that changes nothing, and gathers copies into patterns.
std::vector<Batch> schedule(std::span<const Tool> tools, const Target& target);

/// Whether a cut is turned about an axis that it reaches, and goes all the way round.
bool is_drilled(const Tool& tool, double tolerance);

}  // namespace trueup::history
