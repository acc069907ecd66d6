#pragma once

#include "brep/solid.hpp"
#include "geometry/sweep.hpp"

namespace trueup::brep {

/// A wider arc gets two corners, since one would be a spike.
constexpr double kWidestCorner = 135 * kDegree;

/// The material that a blend took off an edge, or put into one, as a swept polygon. Those of its pieces between the
/// fences that lie on the blend are to be put back, or cut out.
struct Wedge {
  /// From the cleanest to the surest. The later ones may leave small steps at the blend's ends.
  enum class Grade : std::uint8_t { fenced, unfenced, overlapping };

  FaceId blend;
  bool cuts = false;
  Motion motion;
  std::vector<Vec2> polygon;
  double low = 0;
  double high = 0;
  std::vector<Primitive> fences;
  std::vector<Primitive>
      shown;  ///< Those of its own sides and ends that may become faces. The fences must cut off the others.
  Grade grade = Grade::fenced;
};

/// Those to try, the best of each grade first. None if the face is no sweep of an arc or of a chamfer's line.
std::vector<Wedge> wedges_over(const Solid& solid, FaceId face);

}  // namespace trueup::brep
