#include "segment/walls/screw_rails.hpp"

#include <unordered_map>
#include <unordered_set>

namespace trueup::walls {
namespace {

/// More add nothing to a fit of seven numbers.
constexpr size_t kMostStrides = 500;

std::vector<Stride> some_of(const std::vector<Stride>& all) {
  std::vector<Stride> some;
  for (size_t i = 0; i < all.size(); i += 1 + all.size() / kMostStrides) some.push_back(all[i]);
  return some;
}

/// The half-edges that are steps. The motion is fitted again each time that they double, since a few foretell only
/// their neighbours.
std::vector<int> spread(const SurfaceMesh& mesh, int start, SteppedScrew& screw, size_t known, double tolerance) {
  std::vector<int> steps;
  std::vector<Stride> strides;
  std::vector<int> queue{start};
  std::unordered_set<int> seen{mesh.from(start)};
  for (size_t next = 0; next < queue.size(); ++next) {
    const std::vector<int> fan = fan_from(mesh, queue[next]);
    const Vec3& here = mesh.vertices[mesh.from(queue[next])];
    const Vec3 ahead = screw.carried(here, screw.rise);
    const auto step =
        std::ranges::find_if(fan, [&](int h) { return norm(mesh.vertices[mesh.to(h)] - ahead) <= tolerance; });
    if (step == fan.end()) continue;
    steps.push_back(*step);
    strides.push_back({here, mesh.vertices[mesh.to(*step)]});
    for (const int h : fan)
      if (seen.insert(mesh.to(h)).second) queue.push_back(mesh.twins[h]);
    if (strides.size() < 2 * known && (next + 1 < queue.size() || strides.size() <= known)) continue;
    screw = refine_screw(screw, some_of(strides), true);
    known = strides.size();
  }
  return steps;
}

std::vector<std::vector<int>> end_to_end(const SurfaceMesh& mesh, std::span<const int> steps) {
  std::unordered_map<int, int> leaving;
  std::unordered_set<int> reached;
  for (const int h : steps) {
    leaving[mesh.from(h)] = h;
    reached.insert(mesh.to(h));
  }
  std::vector<std::vector<int>> rails;
  for (const int h : steps) {
    if (reached.contains(mesh.from(h))) continue;
    std::vector<int>& rail = rails.emplace_back();
    while (const auto step = leaving.extract(rail.empty() ? mesh.from(h) : mesh.to(rail.back())))
      rail.push_back(step.mapped());
  }
  return rails;
}

/// Whole rails fix the motion much better than single steps do, and tell whether it tapers.
SteppedScrew fit_to_rails(const SurfaceMesh& mesh, const ScrewRails& found, double tolerance) {
  std::vector<Stride> strides;
  for (const std::vector<int>& rail : found.rails)
    for (int i = 0; i < count_of(rail); ++i) {
      const int start = std::max(0, i - count_of(rail) / 2);
      strides.push_back({mesh.vertices[mesh.from(rail[start])], mesh.vertices[mesh.to(rail[i])], i + 1 - start});
    }
  strides = some_of(strides);
  const SteppedScrew tapered = refine_screw(found.screw, strides, true);
  SteppedScrew straight = tapered;
  straight.taper = 0;
  straight = refine_screw(straight, strides, false);
  const auto is_no_worse = [&](const Stride& stride) {
    return straight.miss(stride) <= tapered.miss(stride) + tolerance;
  };
  return std::ranges::all_of(strides, is_no_worse) ? straight : tapered;
}

}  // namespace

ScrewRails follow_screw(const SurfaceMesh& mesh, const FirstStep& first, double tolerance) {
  constexpr int kMostPasses = 4;
  const auto estimate = estimate_screw(first.strides, first.up);
  if (!estimate) return {};
  ScrewRails found{refine_screw(*estimate, first.strides, true)};
  std::vector<int> steps;
  // What a rough motion missed, a better one may explain.
  for (int pass = 0; pass < kMostPasses; ++pass) {
    std::vector<int> more =
        spread(mesh, first.half_edge, found.screw, std::max(steps.size(), first.strides.size()), tolerance);
    if (more.size() <= steps.size()) break;
    steps = std::move(more);
  }
  found.rails = end_to_end(mesh, steps);
  if (!found.rails.empty()) found.screw = fit_to_rails(mesh, found, tolerance);
  return found;
}

}  // namespace trueup::walls
