#pragma once

#include "history/search/arrangement.hpp"
#include "history/search/motions.hpp"

namespace trueup::history {

/// The kinds of guide, in the order in which a sketch does without them. The last is a chord of a spline.
enum class Rank : std::uint8_t { helper, padded, window, wall, spline };

/// A height at which an extrusion may end.
struct Level {
  double height = 0;
  double price = 0;  ///< In wasted strokes: nothing for a face's own.
};

/// The lines, circles and levels that the tools of one motion are drawn with.
struct Drafting {
  std::vector<Guide> guides;
  std::vector<Rank> ranks;      ///< By guide.
  std::vector<Level> levels;    ///< In rising order. For a revolution they are angles.
  std::vector<FaceId> natives;  ///< The faces that it can make.
  std::vector<int> guide_of;    ///< By face; kNone for a cap, or for a face that is not native.
  Rectangle window;
};

constexpr int kMostLevels = 64;

/// From those of the `open` faces that lie near the prospect's.
Drafting draft(const Target& target, const SweepCandidate& candidate, std::span<const FaceId> open);

}  // namespace trueup::history
