#pragma once

#include <vector>

#include "intent/sizes.hpp"

namespace trueup::intent {

/// The required constraints: where four or more faces meet in a corner at clear angles, they must go on doing so.
void propose_topology(Design& design, Proposals& proposals);

/// The features of Langbein's Table 1 that follow from the faces. Each is an auxiliary object, defined by them.
struct DerivedFeatures {
  /// Corners, the root points of polygonal loops, and the centres of ellipses.
  std::vector<Site> points;
  /// Of straight edges, of circles that are no cylinder's, of ellipses, and tori's sums and differences of radii.
  std::vector<Size> lengths;
  /// Of arcs.
  std::vector<Size> angles;
  /// Straight edges and ellipses' major axes that are along no face's direction.
  std::vector<Site> lines;
};

DerivedFeatures derive_features(Design& design);

/// Those lines that are parallel to each other, or to a face's direction.
void propose_parallel_lines(Design& design, const std::vector<Direction>& directions, const std::vector<Site>& lines,
                            Proposals& proposals);

}  // namespace trueup::intent
