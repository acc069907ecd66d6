#pragma once

#include "history/search/target.hpp"

namespace trueup::history {

/// The same tool as a designer would draw it: a cylinder as an extruded circle, from a sketch at the foot of what it
/// adds or at the mouth of what it cuts, with its frame at the middle of that sketch.
Tool as_drawn(Tool tool, const Target& target);

/// The same box, extruded along one of its other axes; nothing if it is no box, or if that is no axis of it.
std::optional<Tool> as_box_along(const Tool& tool, const Vec3& direction, const Target& target);

/// The same extrusion, from a frame in its plane with this origin and unit x.
Tool reframed(Tool tool, const Vec2& origin, const Vec2& x);

/// The points that fix a profile: the centres of its arcs, and the corners between its lines.
std::vector<Vec2> handles_of(const Profile& profile);

/// The place in `to` of each stroke of `from`, counted through all contours; nothing unless the two are the same.
std::optional<std::vector<int>> match_strokes(const Profile& from, const Profile& to, double tolerance);

/// `other`, in a frame with this x, if it is there what `tool` is in its own.
std::optional<Tool> as_copy_of(const Tool& tool, const Tool& other, const Vec3& x, double tolerance);
/// The same with any x.
std::optional<Tool> as_copy_of(const Tool& tool, const Tool& other, double tolerance);

}  // namespace trueup::history
