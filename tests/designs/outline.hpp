#pragma once

#include <stdexcept>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup::designs {

/// The sizes that were drawn do not make a part.
class Unbuildable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A line or an arc, which ends where the next one starts.
struct Stroke {
  Vec2 from;
  Vec2 centre;
  double sweep = 0;  ///< Anticlockwise, in radians; 0 for a line.

  double radius() const { return norm(from - centre); }
  /// The point at a share of an arc.
  Vec2 along(double share) const;
};

/// A closed sketch. A circle is one stroke.
using Outline = std::vector<Stroke>;

/// How a sharp corner is broken; not at all where `size` is 0.
struct Break {
  double size = 0;
  bool chamfer = false;
};

struct SketchCorner {
  Vec2 at;
  Break broken;
};

/// Throws Unbuildable if the breaks at the two ends of a side overlap.
Outline polygon(const std::vector<SketchCorner>& corners);

// These lie about the origin.

Outline circle(double radius);
Outline rectangle(double length, double width, Break corners = {});
Outline slot(double length, double width);
Outline hexagon(double across_flats);
/// A circle with a flat at `flat` from its centre.
Outline flatted_circle(double radius, double flat);
/// The hull of two circles on the x axis.
Outline lever(double distance, double left_radius, double right_radius);

/// The corners, and so many chords along each arc as `chords(stroke)` says.
template <class Chords>
std::vector<Vec2> points_along(const Outline& outline, const Chords& chords) {
  std::vector<Vec2> points;
  for (const Stroke& stroke : outline) {
    points.push_back(stroke.from);
    const int count = stroke.sweep == 0 ? 1 : chords(stroke);
    for (int i = 1; i < count; ++i) points.push_back(stroke.along(static_cast<double>(i) / count));
  }
  return points;
}

/// About how far a point lies inside; negative outside.
double depth_within(const Outline& outline, const Vec2& point);

}  // namespace trueup::designs
