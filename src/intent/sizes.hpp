#pragma once

#include <vector>

#include "intent/positions.hpp"
#include "intent/special_values.hpp"

namespace trueup::intent {

/// A length or an angle of the part.
struct Size {
  solve::Sum sum;
  std::vector<int> faces;
  double uncertainty = 0;  ///< A length, as the sum is.
  bool is_angle = false;
};

/// Which of a face's own sizes: a radius, a major radius or a half angle. Of equal ones only the largest face's.
std::vector<Size> face_sizes(Design& design, Bond which);
/// Between neighbours, and between each direction and the main ones; none that is square.
std::vector<Size> angles_between(Design& design, const std::vector<Direction>& directions);
/// Along each direction: from each position to the next, from the largest plane to the outermost, and along edges.
std::vector<Size> distances_along(Design& design, const std::vector<Direction>& directions);

Reading reading_of(const Design& design, const Size& size);

/// With a bond, each size is one face's own.
void propose_equal_sizes(Design& design, const std::vector<Size>& sizes, Bond bond, Proposals& proposals);

/// Round values, and for sizes that have none, special ratios. With `tie`, also that equal ones are equal.
void propose_special_sizes(Design& design, const std::vector<Size>& sizes, Scale unit, bool tie, Proposals& proposals);

/// Main directions along the input's axes, and their first positions at round coordinates.
void propose_coordinate_directions(Design& design, const std::vector<Direction>& directions, Proposals& proposals);
void propose_coordinate_positions(Design& design, const std::vector<Direction>& directions, Scale unit,
                                  Proposals& proposals);

}  // namespace trueup::intent
