#pragma once

#include <optional>
#include <span>

#include "geometry/vector_tools.hpp"

namespace trueup {

/// A motion that turns about an axis as it rises along it, and may widen as OpenSCAD's linear_extrude does. The path
/// of one point is a *rail*.
struct Screw {
  Axis axis;         ///< Heights count from its origin.
  double twist = 0;  ///< The angle for each unit of height; positive for a right hand.
  double taper = 0;  ///< What a radius at the origin gains for each unit of height, as a share of itself.

  double height(const Vec3& point) const { return dot(point - axis.origin, axis.direction); }
  double scale_at(const Vec3& point) const { return 1 + taper * height(point); }
  /// The height of one turn.
  double lead() const { return kTurn / std::abs(twist); }
  /// Whether rails so far from the axis are as flat as a thread's. A twisted column's or a helical gear's are steeper.
  bool winds_closely(double radius) const {
    constexpr double kSteepestLead = 35 * kDegree;
    return taper == 0 && lead() < std::tan(kSteepestLead) * kTurn * radius;
  }
  Vec3 carried(const Vec3& point, double rise) const;
  /// How far a point lies from the rail of another, if that is little.
  double distance_to_rail(const Vec3& point, const Vec3& on_rail) const;
};

/// Two points of one rail, so many equal steps apart.
struct Stride {
  Vec3 from;
  Vec3 to;
  int steps = 1;
};

struct SteppedScrew : Screw {
  double rise = 0;  ///< Of one step.

  double miss(const Stride& stride) const { return norm(carried(stride.from, stride.steps * rise) - stride.to); }
};

/// In closed form, from single steps that all rise along `up`. Nothing if they do not turn.
std::optional<SteppedScrew> estimate_screw(std::span<const Stride> strides, const Vec3& up);

/// By least squares. The taper stays as it is, unless it `may_taper`.
SteppedScrew refine_screw(SteppedScrew screw, std::span<const Stride> strides, bool may_taper);

}  // namespace trueup
