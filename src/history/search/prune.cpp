#include "history/search/prune.hpp"

#include <ranges>

#include "history/search/progress.hpp"

namespace trueup::history {
namespace {

/// Along its walls and ends, and spread through it.
std::vector<Vec3> samples_in(const Tool& tool, const Target& target) {
  constexpr int kSpread = 200;
  const double inset = 2 * target.clearance();
  const Motion& motion = tool.motion;
  const auto level = [&](double share) {
    return motion.revolves ? share * kTurn : mix(tool.low + inset, tool.high - inset, share);
  };
  std::vector<Vec3> samples;
  for (const double height : {0.0, 0.137, 0.319, 0.523, 0.677, 0.859, 1.0})
    for (const Contour& contour : tool.profile_at(level(height)))
      for (const Stroke& stroke : contour)
        for (const double share : {0.02, 0.263, 0.491, 0.743, 0.98})
          samples.push_back(motion.at(stroke.at(share) - inset * stroke.outward_at(stroke.at(share)), level(height)));
  const auto [low, high] = bounds_of(tool.profile);
  for (int i = 1; i <= kSpread; ++i) {
    const Vec2 point{mix(low.x, high.x, wrapped(i * 0.8191725, 0, 1)),
                     mix(low.y, high.y, wrapped(i * 0.6710436, 0, 1))};
    samples.push_back(motion.at(point, level(wrapped(i * 0.5497005, 0, 1))));
  }
  for (const Witness& witness : target.witnesses())
    if (tool.box.contains(witness.point)) samples.push_back(witness.point);
  return samples;
}

bool is_needed(std::span<const Tool> tools, size_t index, const Target& target) {
  const Tool& tool = tools[index];
  return std::ranges::any_of(samples_in(tool, target), [&](const Vec3& point) {
    const auto holds_it = [&](const Tool& other) { return other.holds(point, target.tolerance()); };
    if (!tool.holds(point, -target.tolerance()) || std::ranges::any_of(tools.subspan(index + 1), holds_it))
      return false;
    const auto before = tools.first(index);
    const auto last = std::find_if(before.rbegin(), before.rend(), holds_it);
    return (last == before.rend() || last->cuts) != tool.cuts;
  });
}

}  // namespace

std::vector<Tool> pruned(std::vector<Tool> tools, const Target& target) {
  const size_t count = tools.size();
  for (size_t index = 0; index < tools.size();) {
    if (is_needed(tools, index, target)) {
      ++index;
    } else {
      tools.erase(tools.begin() + static_cast<int>(index));
    }
  }
  if (tools.size() == count) return tools;
  Progress progress(target);
  for (const Tool& tool : std::views::reverse(tools)) progress.take(tool);
  return {progress.tools().rbegin(), progress.tools().rend()};
}

}  // namespace trueup::history
