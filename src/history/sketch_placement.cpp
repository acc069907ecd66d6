#include "history/sketch_placement.hpp"

#include "history/search/motions.hpp"

namespace trueup::history {
namespace {

bool is_square(const Stroke& stroke) {
  return !stroke.is_arc() && stroke.carrier.normal.x * stroke.carrier.normal.y == 0;
}

Contour circle_of(double radius, double sense) {
  return {{Carrier::circle({}, radius), {radius, 0}, {radius, 0}, sense * kTurn}};
}

Tool as_extrusion(Tool tool, double tolerance) {
  if (tool.profile.size() != 1 || tool.profile[0].size() != 4 || !std::ranges::all_of(tool.profile[0], is_square))
    return tool;
  const auto [low, high] = bounds_of(tool.profile);
  tool.motion.revolves = false;
  tool.profile = {circle_of(high.x, 1)};
  if (low.x > tolerance) tool.profile.push_back(circle_of(low.x, -1));
  tool.low = low.y;
  tool.high = high.y;
  return tool;
}

/// With its frame at a level, and perhaps upside down.
Tool from_level(Tool tool, double level, bool flipped) {
  Frame& frame = tool.motion.frame;
  frame.origin += level * frame.z;
  if (flipped) frame = {frame.origin, frame.x, -frame.y, -frame.z};
  if (tool.motion.revolves) {
    tool.profile = seen_from(tool.profile, {0, level}, {1, 0}, flipped);
    return tool;
  }
  tool.profile = seen_from(tool.profile_at(level), {}, {1, 0}, flipped);
  std::tie(tool.low, tool.high) =
      flipped ? std::pair(level - tool.high, level - tool.low) : std::pair(tool.low - level, tool.high - level);
  tool.flare *= flipped ? -1 : 1;
  return tool;
}

double width_at(const Profile& profile, double level, double tolerance) {
  double width = 0;
  for (const Stroke& stroke : profile[0])
    if (std::abs(stroke.from.y - level) < tolerance) width = std::max(width, stroke.from.x);
  return width;
}

/// Higher is better for a sketch: a plane of the body that it does not make itself.
int fitness_of(const Tool& tool, double level, const Target& target) {
  int fitness = 0;
  for (const FaceId face : target.faces())
    if (is_cap(target, face, tool.motion) &&
        std::abs(tool.motion.frame.local(target[face].border[0]).z - level) < target.clearance()) {
      if (std::ranges::count(tool.faces, face) > 0) return tool.cuts ? -1 : 1;
      fitness = 2;
    }
  return fitness;
}

Tool centred(Tool tool) {
  const std::vector<Vec2> handles = handles_of(tool.profile);
  const Contour& outer = tool.profile[0];
  const Stroke longest = std::ranges::max(outer, {}, [](const Stroke& one) { return one.is_arc() ? 0 : one.length(); });
  const bool keeps_axes = longest.is_arc() || std::ranges::any_of(outer, is_square);
  Vec2 x = keeps_axes ? Vec2{1, 0} : quarter_turned(longest.carrier.normal);
  return reframed(std::move(tool), mean_of<Vec2>(handles), std::copysign(1.0, x.x) * x);
}

}  // namespace

Tool reframed(Tool tool, const Vec2& origin, const Vec2& x) {
  Frame& frame = tool.motion.frame;
  frame = Frame::about(frame.global({origin.x, origin.y, 0}), frame.z, x.x * frame.x + x.y * frame.y);
  if (tool.motion.revolves) return tool;
  tool.profile = seen_from(std::move(tool.profile), origin, x);
  // Turning leaves the last bits of a square line's normal to chance.
  for (Contour& contour : tool.profile)
    for (Stroke& stroke : contour)
      if (Vec2& normal = stroke.carrier.normal; std::abs(normal.x * normal.y) < 1e-9)
        normal = {std::round(normal.x), std::round(normal.y)};
  return tool;
}

std::vector<Vec2> handles_of(const Profile& profile) {
  std::vector<Vec2> handles;
  for (const Contour& contour : profile)
    for (size_t i = 0; i < contour.size(); ++i)
      if (contour[i].is_arc() || !contour[(i + 1) % contour.size()].is_arc())
        handles.push_back(contour[i].is_arc() ? contour[i].carrier.centre : contour[i].to);
  return handles;
}

Tool as_drawn(Tool tool, const Target& target) {
  if (tool.motion.revolves) tool = as_extrusion(std::move(tool), target.tolerance());
  if (tool.motion.revolves) {
    const auto [low, high] = bounds_of(tool.profile);
    const double flare =
        width_at(tool.profile, high.y, target.clearance()) - width_at(tool.profile, low.y, target.clearance());
    const bool flipped =
        tool.cuts ? flare < -target.clearance() : flare > target.clearance() && fitness_of(tool, high.y, target) == 2;
    const double level = tool.cuts != flipped ? high.y : low.y;
    return from_level(std::move(tool), level, flipped);
  }
  const int above = fitness_of(tool, tool.high, target) - fitness_of(tool, tool.low, target);
  const bool at_top = above == 0 ? tool.cuts : above > 0;
  const double level = at_top ? tool.high : tool.low;
  const bool flipped = at_top != tool.cuts;
  return centred(from_level(std::move(tool), level, flipped));
}

std::optional<Tool> as_box_along(const Tool& tool, const Vec3& direction, const Target& target) {
  const Frame& frame = tool.motion.frame;
  if (tool.motion.revolves || tool.flare != 0 || tool.profile.size() != 1 || tool.profile[0].size() != 4 ||
      !std::ranges::all_of(tool.profile[0], is_square) ||
      std::max(std::abs(dot(direction, frame.x)), std::abs(dot(direction, frame.y))) < 1 - 1e-12)
    return std::nullopt;
  Tool box = tool;
  box.motion.frame = Frame::about(frame.origin, direction, frame.z);
  const auto [low, high] = bounds_of(tool.profile);
  Box extent;
  for (const Vec3& corner : {Vec3{low.x, low.y, tool.low}, Vec3{high.x, high.y, tool.high}})
    extent.add(box.motion.frame.local(frame.global(corner)));
  const std::array<Vec2, 4> corners = Rectangle{{extent.low.x, extent.low.y}, {extent.high.x, extent.high.y}}.corners();
  for (int i = 0; i < 4; ++i) {
    const Vec2& next = corners[(i + 1) % 4];
    box.profile[0][i] = {Carrier::line(unit(quarter_turned(corners[i] - next)), next), corners[i], next};
  }
  box.low = extent.low.z;
  box.high = extent.high.z;
  return as_drawn(std::move(box), target);
}

std::optional<std::vector<int>> match_strokes(const Profile& from, const Profile& to, double tolerance) {
  std::vector<Stroke> others;
  for (const Contour& contour : to) others.insert(others.end(), contour.begin(), contour.end());
  std::vector<int> places;
  for (const Contour& contour : from)
    for (const Stroke& stroke : contour) {
      const auto same = std::ranges::find_if(others, [&](const Stroke& other) {
        if (stroke.is_arc() && norm(stroke.carrier.centre - other.carrier.centre) +
                                       std::abs(stroke.carrier.radius - other.carrier.radius) >
                                   2 * tolerance)
          return false;
        if (stroke.is_circle() || stroke.is_arc() != other.is_arc()) return std::abs(stroke.sweep - other.sweep) < 1e-6;
        return norm(stroke.from - other.from) + norm(stroke.to - other.to) < 4 * tolerance;
      });
      if (same == others.end()) return std::nullopt;
      places.push_back(static_cast<int>(same - others.begin()));
    }
  return places.size() == others.size() ? std::optional(places) : std::nullopt;
}

std::optional<Tool> as_copy_of(const Tool& tool, const Tool& other, const Vec3& x, double tolerance) {
  const Frame& frame = other.motion.frame;
  if (tool.cuts != other.cuts || tool.motion.revolves != other.motion.revolves ||
      std::abs(tool.flare - other.flare) > 1e-6 ||
      std::abs(tool.high - tool.low - other.high + other.low) > 2 * tolerance || std::abs(dot(x, frame.z)) > 1e-6)
    return std::nullopt;
  Tool copy = reframed(other, {}, {dot(x, frame.x), dot(x, frame.y)});
  return match_strokes(copy.profile, tool.profile, tolerance) ? std::optional(copy) : std::nullopt;
}

std::optional<Tool> as_copy_of(const Tool& tool, const Tool& other, double tolerance) {
  const Frame& frame = other.motion.frame;
  if (tool.profile.size() != other.profile.size() || tool.profile[0].size() != other.profile[0].size())
    return std::nullopt;
  for (const Vec3& x : {tool.motion.frame.x, frame.x, -frame.x, frame.y, -frame.y})
    if (auto copy = as_copy_of(tool, other, x, tolerance)) return copy;
  const Stroke& lead = tool.profile[0][0];
  for (const Stroke& stroke : other.profile[0]) {
    if (stroke.is_circle() || std::abs(stroke.length() - lead.length()) > 4 * tolerance) continue;
    const auto bearing = [](const Stroke& one) { return angle_of(one.outward_at(one.at(0.5))); };
    if (auto copy = as_copy_of(tool, other, frame.radial(bearing(stroke) - bearing(lead)), tolerance)) return copy;
  }
  return std::nullopt;
}

}  // namespace trueup::history
