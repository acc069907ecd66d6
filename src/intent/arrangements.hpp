#pragma once

#include "intent/repetitions.hpp"
#include "intent/sizes.hpp"

namespace trueup::intent {

/// The part's main directions and largest axes, with tolerances for things of this uncertainty.
Setting setting_for(Design& design, const std::vector<Direction>& directions, const FaceUncertainty& uncertainty);

/// The constraints that space parallel axes as a repetition does.
struct Arrangement {
  /// One degree of it. The spacing is a length, or a circle's radius.
  struct Level {
    std::optional<Size> spacing;
    std::optional<Size> turn;  ///< Of an arc.
    int guide = kNone;         ///< A row's direction, a circle's cylinder, or a mirror's plane.
  };

  std::vector<Link> links;
  std::vector<Link> bearings;  ///< That rows run along the part's directions, or square to each other.
  std::vector<Level> levels;   ///< The outermost first.
};

/// An element with an axis, and a face that goes with it.
struct AxialElement {
  int axis = 0;
  int face = 0;
};

/// `axial_elements` are by spot. There are no links unless they are all parallel.
Arrangement arrange(Design& design, const std::vector<Direction>& directions, const Repetition& repetition,
                    std::span<const AxialElement> axial_elements);

Regularity regularity_of(const Design& design, const Repetition& repetition, const Arrangement& arrangement);
std::vector<Size> spacings_of(const Arrangement& arrangement);

/// Axes on a grid, evenly on a line, and symmetrically on a cylinder, but for the faces that are `arranged` already.
/// Returns their spacings.
std::vector<Size> propose_arrangements(Design& design, const std::vector<Direction>& directions,
                                       const std::vector<bool>& arranged, Proposals& proposals);

}  // namespace trueup::intent
