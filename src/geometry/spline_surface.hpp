#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "geometry/sweep.hpp"

namespace trueup {

/// A B-spline surface that is not periodic.
struct SplineSurface {
  struct Jet {
    Vec3 point;
    Vec3 du;
    Vec3 dv;
  };

  std::array<std::vector<double>, 2> knots;  ///< In u and in v.
  std::vector<Vec3> controls;                ///< By u, then by v.
  bool closed = false;                       ///< Its two ends in u meet.

  std::array<int, 2> degrees{3, 3};
  std::vector<double> weights;  ///< One for each control point, if it is rational.
  bool has_seam = false;        ///< Its face has two places in the parameters for some points of its border.
  std::optional<Sweep> sweep;   ///< Stands in for the controls. The knots then only bound the parameters.

  int size(int direction) const { return count_of(knots[direction]) - degrees[direction] - 1; }
  double first(int direction) const { return knots[direction][degrees[direction]]; }
  double last(int direction) const { return knots[direction][size(direction)]; }
  double period() const { return last(0) - first(0); }

  Jet jet(Vec2 uv) const;
  Vec3 at(const Vec2& uv) const { return jet(uv).point; }

  /// The parameters of the nearest point that can be reached downhill from `start`.
  /// On a closed surface, u may leave the knots' range.
  Vec2 nearest(const Vec3& point, Vec2 start) const;
};

struct Fold {
  Vec3 place;
  bool is_sure = false;  ///< Else it may be only a tight bend.
};

/// Where a surface turns over, within a rectangle of its parameters. `jet` evaluates it.
std::optional<Fold> find_fold(const std::function<SplineSurface::Jet(const Vec2&)>& jet,
                              const std::array<Vec2, 2>& rectangle, const SplineSurface& surface);

}  // namespace trueup
