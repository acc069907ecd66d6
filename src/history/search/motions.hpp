#pragma once

#include "history/search/target.hpp"

namespace trueup::history {

/// Whether a face is a plane square to a motion's axis.
bool is_cap(const Target& target, FaceId face, const Motion& motion);

/// The line or circle that sweeps a face, if the motion does. A line's normal is the face's own or its opposite.
std::optional<Carrier> carrier_of(const Target& target, FaceId face, const Motion& motion);

/// A motion, and the faces that it is tried for.
struct SweepCandidate {
  Motion motion;
  std::vector<FaceId> faces;
};

/// About the axes of the round ones among some faces.
std::vector<SweepCandidate> revolutions_for(const Target& target, std::span<const FaceId> faces);

/// Along the body's own axes, and along others for the faces that those do not sweep.
std::vector<SweepCandidate> extrusions_for(const Target& target, std::span<const FaceId> faces);

/// With its z along a direction, its x as near to one of the body's axes as can be, and the body's origin.
Frame frame_along(const Frame& body, const Vec3& direction);

}  // namespace trueup::history
