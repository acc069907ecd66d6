#include "history/schedule.hpp"

#include <ranges>

#include "history/search/motions.hpp"
#include "history/shells.hpp"
#include "history/sketch_placement.hpp"

namespace trueup::history {
namespace {

bool lie_in_one_plane(const Frame& a, const Frame& b, double tolerance) {
  return norm(a.z - b.z) < 1e-9 && std::abs(a.local(b.origin).z) < 2 * tolerance;
}

/// The distinct values, if they are evenly spaced.
std::optional<Spread> even_row(std::vector<double> values, double angle, double tolerance) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end(), [&](double a, double b) { return b - a < 2 * tolerance; }),
               values.end());
  const int count = count_of(values);
  const double spacing = count > 1 ? (values.back() - values[0]) / (count - 1) : 0;
  for (int i = 0; i < count; ++i)
    if (std::abs(values[0] + i * spacing - values[i]) > tolerance) return std::nullopt;
  return Spread{PatternType::linear, count, spacing, angle};
}

/// Makes the batch's tools those at these frames, if each is a copy of the first there.
bool settle(Batch& batch, std::span<const Frame> frames, double tolerance) {
  std::vector<Tool> tools;
  for (const Frame& frame : frames) {
    const auto there = std::ranges::find_if(
        batch.tools, [&](const Tool& tool) { return norm(tool.motion.frame.origin - frame.origin) < 2 * tolerance; });
    if (there == batch.tools.end()) return false;
    const Tool turned =
        reframed(*there, {}, {dot(frame.x, there->motion.frame.x), dot(frame.x, there->motion.frame.y)});
    if (!tools.empty() && !match_strokes(turned.profile, tools[0].profile, tolerance)) return false;
    tools.push_back(turned);
  }
  batch.tools = std::move(tools);
  return true;
}

bool find_grid(Batch& batch, const Frame& plane, double tolerance) {
  std::array<std::vector<double>, 2> values;
  for (const Tool& tool : batch.tools)
    for (const int d : {0, 1}) values[d].push_back(plane.local(tool.motion.frame.origin)[d]);
  const auto columns = even_row(values[0], 0, tolerance);
  const auto rows = even_row(values[1], kPi / 2, tolerance);
  if (!columns || !rows || columns->count * rows->count != count_of(batch.tools)) return false;
  std::vector<Frame> frames;
  for (int i = 0; i < columns->count; ++i)
    for (int k = 0; k < rows->count; ++k)
      frames.push_back({plane.global({(i - (columns->count - 1) / 2.0) * columns->distance,
                                      (k - (rows->count - 1) / 2.0) * rows->distance, 0}),
                        plane.x, plane.y, plane.z});
  if (!settle(batch, frames, tolerance)) return false;
  batch.plane = plane;
  for (const Spread& spread : {*columns, *rows})
    if (spread.count > 1) batch.spreads.push_back(spread);
  return true;
}

bool find_circle(Batch& batch, const Frame& plane, double tolerance) {
  const int count = count_of(batch.tools);
  const Vec3 first = plane.local(batch.tools[0].motion.frame.origin);
  const double radius = std::hypot(first.x, first.y);
  double start = wrapped(std::atan2(first.y, first.x), -1e-6, kTurn / count);
  if (const double round = std::round(start / kDegree * 2) * kDegree / 2; std::abs(round - start) * radius < tolerance)
    start = round;
  std::vector<Frame> frames;
  for (int i = 0; i < count; ++i) {
    const Vec3 out = plane.radial(start + i * kTurn / count);
    frames.push_back(Frame::about(plane.origin + radius * out, plane.z, out));
  }
  if (radius < 2 * tolerance || !settle(batch, frames, tolerance)) return false;
  batch.plane = plane;
  batch.spreads = {{PatternType::circular, count, radius, start}};
  return true;
}

void find_spread(Batch& batch, const Target& target) {
  const double tolerance = target.tolerance();
  Frame plane = batch.tools[0].motion.frame;
  Vec3 sum;
  for (const Tool& tool : batch.tools) {
    if (!lie_in_one_plane(plane, tool.motion.frame, tolerance)) return;
    sum += tool.motion.frame.origin;
  }
  plane.origin = sum / count_of(batch.tools);
  const Vec3 way = reject(batch.tools[1].motion.frame.origin - batch.tools[0].motion.frame.origin, plane.z);
  if (find_grid(batch, plane, tolerance) || (batch.tools.size() > 2 && find_circle(batch, plane, tolerance))) return;
  if (batch.tools.size() > 2 && norm(way) > tolerance &&
      find_grid(batch, Frame::about(plane.origin, plane.z, way), tolerance))
    return;
  if (batch.tools.size() == 2 && !as_copy_of(batch.tools[0], batch.tools[1], plane.x, tolerance))
    find_circle(batch, plane, tolerance);
}

/// Makes a lone extrusion the mirror image of another, if it is that.
bool share_by_mirror(Batch& batch, const Batch& next, const Target& target) {
  const Tool& tool = batch.tools[0];
  const Frame& frame = tool.motion.frame;
  const Vec3 way = next.tools[0].motion.frame.origin - frame.origin;
  if (batch.tools.size() > 1 || next.tools.size() > 1 || tool.motion.revolves) return false;
  for (const Vec3& axis : {target.frame().x, target.frame().y, target.frame().z}) {
    if (norm(reject(way, axis)) > target.tolerance() || norm(way) < target.clearance()) continue;
    const auto image = [&](const Vec3& v) { return v - 2 * dot(v, axis) * axis; };
    Tool flipped = tool;
    flipped.profile = seen_from(tool.profile, {}, {1, 0}, true);
    auto copy = as_copy_of(flipped, next.tools[0], image(frame.x), target.tolerance());
    if (!copy || norm(copy->motion.frame.z - image(frame.z)) > 1e-9) continue;
    copy->motion.frame.y = -copy->motion.frame.y;
    copy->profile = tool.profile;
    batch.plane = frame_along(target.frame(), axis);
    batch.plane.origin = frame.origin + way / 2;
    batch.spreads = {{PatternType::mirror, 2, dot(way, axis)}};
    batch.tools.push_back(std::move(*copy));
    return true;
  }
  return false;
}

/// Draws a lone extrusion in the sketch of another, if the two have their levels in common and are apart.
bool share_sketch(Batch& batch, const Batch& next, double tolerance) {
  Tool& tool = batch.tools[0];
  const Tool& other = next.tools[0];
  const auto is_plain = [&](const Batch& one) {
    const Tool& own = one.tools[0];
    return one.tools.size() == 1 && !own.motion.revolves && own.flare == 0 && !is_drilled(own, tolerance);
  };
  const Frame& frame = other.motion.frame;
  if (!is_plain(batch) || !is_plain(next) || tool.cuts != other.cuts ||
      !lie_in_one_plane(tool.motion.frame, frame, tolerance) ||
      std::abs(tool.high - tool.low - other.high + other.low) > 2 * tolerance)
    return false;
  const Vec3 origin = frame.local(tool.motion.frame.origin);
  const Profile more =
      reframed(other, {origin.x, origin.y}, {dot(tool.motion.frame.x, frame.x), dot(tool.motion.frame.x, frame.y)})
          .profile;
  const Rectangle box = bounds_of(more).grown(4 * tolerance);
  if (std::ranges::any_of(tool.profile, [&](const Contour& contour) { return bounds_of({contour}).meets(box); }))
    return false;
  tool.profile.insert(tool.profile.end(), more.begin(), more.end());
  tool.faces.insert(tool.faces.end(), other.faces.begin(), other.faces.end());
  tool.enclose();
  return true;
}

bool is_clear_above(const Batch& batch, std::span<const Tool> later, const Target& target) {
  return std::ranges::all_of(batch.tools, [&](const Tool& hole) {
    const auto [low, high] = bounds_of(hole.profile);
    Tool above{{hole.motion.frame}, {{{Carrier::circle({}, high.x), {high.x, 0}, {high.x, 0}, kTurn}}}, true};
    above.high = 1.1 * (hole.motion.revolves ? -low.y : -hole.low);
    above.enclose();
    return target.objections_to(above, later).empty();
  });
}

/// By tool: the first that has its shape.
std::vector<int> find_shapes(std::vector<Tool>& tools, double tolerance) {
  std::vector<int> shapes(tools.size());
  for (int i = 0; i < count_of(tools); ++i) {
    shapes[i] = i;
    for (int k = 0; k < i && shapes[i] == i; ++k)
      if (auto copy = shapes[k] == k ? as_copy_of(tools[k], tools[i], tolerance) : std::nullopt)
        std::tie(tools[i], shapes[i]) = std::pair(*copy, k);
  }
  return shapes;
}

/// A box can be extruded along any of its axes, but a shell opens one of its ends.
void draw_box_for_shell(std::vector<Tool>& tools, const Target& target) {
  for (const Tool& cut : tools)
    if (const auto box = cut.cuts ? as_box_along(tools[0], cut.motion.frame.z, target) : std::nullopt;
        box && wall_left_by(cut, *box, target.tolerance())) {
      tools[0] = *box;
      return;
    }
}

std::vector<Batch> in_order(std::vector<Tool> tools, double tolerance) {
  const std::vector<int> shapes = find_shapes(tools, tolerance);
  std::vector<bool> done(tools.size());
  const auto is_ready = [&](int i) {
    for (int k = 0; k < i; ++k)
      if (!done[k] && tools[k].cuts != tools[i].cuts && tools[k].box.grown(-2 * tolerance).meets(tools[i].box))
        return false;
    return !done[i];
  };
  std::vector<Batch> batches;
  while (std::ranges::count(done, false) > 0) {
    std::vector<int> ready;
    std::vector<bool> is_waiting(tools.size());
    for (int i = 0; i < count_of(tools); ++i) {
      if (is_ready(i)) ready.push_back(i);
      if (!done[i] && !is_ready(i)) is_waiting[shapes[i]] = true;
    }
    const int lead = std::ranges::min(ready, {}, [&](int i) {
      const bool is_shell = batches.size() == 1 && wall_left_by(tools[i], batches[0].tools[0], tolerance);
      return std::tuple(batches.empty() && tools[i].cuts, !is_shell, bool{is_waiting[shapes[i]]}, tools[i].cuts,
                        is_drilled(tools[i], tolerance), -tools[i].volume());
    });
    Batch& batch = batches.emplace_back();
    for (const int i : ready)
      if (shapes[i] == shapes[lead]) {
        batch.tools.push_back(tools[i]);
        done[i] = true;
      }
  }
  return batches;
}

}  // namespace

bool is_drilled(const Tool& tool, double tolerance) {
  if (!tool.cuts || tool.profile.size() != 1) return false;
  return tool.motion.revolves ? bounds_of(tool.profile).low.x < tolerance : tool.profile[0].size() == 1;
}

std::vector<Batch> schedule(std::span<const Tool> tools, const Target& target) {
  std::vector<Tool> drawn;
  for (const Tool& tool : tools) drawn.emplace_back(as_drawn(tool, target)).enclose();
  draw_box_for_shell(drawn, target);
  std::vector<Batch> batches;
  for (Batch& batch : in_order(std::move(drawn), target.tolerance())) {
    if (batch.tools.size() > 1) find_spread(batch, target);
    bool is_shared = false;
    if (batches.size() == 1 && batches[0].tools.size() == 1 && batch.tools.size() == 1)
      batch.wall = wall_left_by(batch.tools[0], batches[0].tools[0], target.tolerance()).value_or(0);
    // The first body and its shell stay by themselves.
    for (int i = count_of(batches) - 1;
         i > 0 && !is_shared && batches[i].wall == 0 && batches[i].tools[0].cuts == batch.tools[0].cuts; --i)
      is_shared = share_by_mirror(batches[i], batch, target) || share_sketch(batches[i], batch, target.tolerance());
    if (!is_shared) batches.push_back(std::move(batch));
  }
  std::vector<Tool> later;
  for (auto& batch : std::views::reverse(batches)) {
    later.insert(later.end(), batch.tools.begin(), batch.tools.end());
    batch.is_clear_above =
        batch.wall == 0 && is_drilled(batch.tools[0], target.tolerance()) && is_clear_above(batch, later, target);
  }
  return batches;
}

}  // namespace trueup::history
