#pragma once

#include "brep/solid.hpp"
#include "geometry/box_tree.hpp"
#include "geometry/sweep.hpp"
#include "history/contour.hpp"

namespace trueup::history {

/// A profile that is extruded between two levels, or revolved by a whole turn, to add material or to cut it.
struct Tool {
  Motion motion;
  Profile profile;
  bool cuts = false;
  double low = 0;
  double high = 0;
  double flare = 0;           ///< How far the profile grows for each unit above level 0: the tangent of a draft.
  std::vector<FaceId> faces;  ///< Those that it makes, or makes part of.
  double waste = 0;           ///< In strokes that make no face.
  Box box;                    ///< Set by `enclose`.

  void enclose();
  Profile profile_at(double level) const { return offset_by(profile, flare * level); }
  /// Whether a point lies inside, or within about `margin` of it. A negative one keeps clear of the border.
  bool holds(const Vec3& point, double margin) const;
  double volume() const;
};

/// The box in a frame about one that is not.
Box local_box(const Box& global, const Frame& frame);

}  // namespace trueup::history
