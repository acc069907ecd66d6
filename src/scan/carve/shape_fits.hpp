#pragma once

#include <optional>
#include <span>

#include "scan/carve/shapes.hpp"

namespace trueup::cells {

/// Fits surfaces to triangles, and takes the plainest that their errors allow.
class ShapeFitter {
 public:
  ShapeFitter(const OrientedPoints& oriented, const Frame& frame, const Scales& scales)
      : oriented_(oriented), directions_{frame.z, frame.x, frame.y}, scales_(scales) {}

  const std::array<Vec3, 3>& directions() const { return directions_; }
  bool is_along_frame(const Vec3& direction) const;

  /// Through the triangles, and facing as they do.
  Plane plane_along(const Vec3& direction, std::span<const int> triangles) const;
  /// Along the frame, or square to one of its directions, if it nearly is.
  Plane plane(std::span<const int> triangles) const;

  /// The axis of this direction that their normals come nearest to meeting.
  std::optional<Axis> axis_of_normals(const Vec3& direction, std::span<const int> triangles) const;
  /// The axis, moved to where a cone about it fits best.
  Axis settled(Axis axis, std::span<const int> triangles) const;
  /// A cylinder, unless they taper by more than a scanner would make them.
  std::optional<Primitive> turned_about(const Axis& axis, std::span<const int> triangles) const;

  /// The angle about the axis that they fill.
  double span_about(const Axis& axis, std::span<const int> triangles) const;
  /// The share of their band about the axis that they cover.
  double fill_about(const Axis& axis, std::span<const int> triangles) const;
  /// Of the strip that would have their area and their spread.
  double width_of(const Primitive& surface, std::span<const int> triangles) const;
  double area_of(std::span<const int> triangles) const;

 private:
  Vec3 centre_of(std::span<const int> triangles) const;

  const OrientedPoints& oriented_;
  std::array<Vec3, 3> directions_;
  Scales scales_;
};

}  // namespace trueup::cells
