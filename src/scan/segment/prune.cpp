#include "scan/segment/prune.hpp"

#include "run/parallel.hpp"
#include "scan/segment/compete.hpp"
#include "scan/segment/narrow_faces.hpp"

namespace trueup::scan {
namespace {

constexpr int kFitted = 150;
/// One surface may fit a region worse than its own by this, in the mean square and in the sum.
constexpr double kMeanLoss = 0.3;
constexpr double kLoss = 22;
constexpr double kFreeParameters = 4;
/// One more face costs as much as so many parameters.
constexpr int kFreedomOfFace = 1;
/// Surfaces that meet at a wider angle are not one.
constexpr double kWidestAngle = 30 * kDegree;

bool meet_smoothly(const Regions& regions, int small, int large) {
  constexpr int kLooks = 400;
  const Primitive& own = *regions.all[small].surface;
  const Primitive& other = *regions.all[large].surface;
  std::vector<std::pair<double, double>> nearest;
  for (const int i : some_of(regions.all[small].members, kLooks)) {
    const Offset offset = offset_from(other, regions.samples.points[i]);
    nearest.emplace_back(std::abs(offset.distance),
                         norm(cross(offset.normal, offset_from(own, regions.samples.points[i]).normal)));
  }
  const auto [distance, sine] = std::ranges::min(nearest);
  return sine < kWidestAngle && distance < 2 * regions.noise.limit();
}

}  // namespace

std::optional<Primitive> joint_surface(const Regions& regions, int small, int large, const Hints& hints) {
  const std::array parts{some_of(core_of(regions, small), kFitted), some_of(core_of(regions, large), kFitted)};
  std::vector<int> both = parts[0];
  both.insert(both.end(), parts[1].begin(), parts[1].end());
  const std::array ids{small, large};
  const std::array fitters{Fitter(regions.samples, regions.noise, parts[0]),
                           Fitter(regions.samples, regions.noise, parts[1])};
  const auto suits = [&](const Primitive& surface) {
    for (int k = 0; k < 2; ++k)
      if (fitters[k].assess(surface, 0).cost - fitters[k].assess(*regions.all[ids[k]].surface, 0).cost >
          kMeanLoss + kLoss / count_of(parts[k]) + kFreeParameters * regions.gain_from_waves(ids[k]))
        return false;
    return true;
  };
  const Primitive& known = *regions.all[large].surface;
  if (suits(known)) return known;
  const Fitter fitter(regions.samples, regions.noise, both);
  const Fit simplest = fitter.simplest(hints, known);
  Primitive joint = simplest.surface;
  if (!suits(joint)) {
    joint = fitter.refined(joint).surface;
    if (!suits(joint)) return std::nullopt;
  }
  if (freedom_of(joint) <= std::max(freedom_of(known), freedom_of(*regions.all[small].surface))) return joint;
  // Some cone or torus passes through any two narrow faces, so it must be cheaper than they are.
  double apart = kFreedomOfFace * fitter.price();
  for (int k = 0; k < 2; ++k) {
    Fit own = fitters[k].simplest(hints, regions.all[ids[k]].surface);
    own.cost *= 1.0 * count_of(parts[k]) / count_of(both);
    apart += fitter.score(own);
  }
  return fitter.score(simplest) > apart ? std::nullopt : std::optional(joint);
}

namespace {

/// Whether the neighbours' surfaces fit its samples about as well as its own.
bool lies_on_others(const Regions& regions, int r, std::span<const int> others) {
  const std::vector<int> some = some_of(regions.all[r].members, kFitted);
  double loss = 0;
  for (const int i : some) {
    double least = kUnexplained;
    for (const int other : others) least = std::min(least, regions.cost(i, *regions.all[other].surface));
    loss += least - regions.cost(i);
  }
  return loss < kLoss + (kMeanLoss + kFreeParameters * regions.gain_from_waves(r)) * count_of(some);
}

}  // namespace

bool merge_neighbours(Regions& regions) {
  auto neighbours = regions.neighbours();
  bool merged = false;
  std::vector<int> into(regions.all.size(), kNone);
  for (const int small : regions.smallest_first()) {
    std::vector<std::pair<int, int>> by_border;
    std::vector<int> others;
    for (const auto& [first, links] : neighbours[small]) {
      int other = first;
      while (into[other] != kNone) other = into[other];
      if (other == small || !regions.has_surface(other) || std::ranges::count(others, other) > 0) continue;
      others.push_back(other);
      if (regions.all[other].members.size() >= regions.all[small].members.size()) by_border.emplace_back(-links, other);
    }
    std::ranges::sort(by_border);
    for (const auto& [links, large] : by_border) {
      if ((regions.all[small].is_settled && regions.all[large].is_settled) || !meet_smoothly(regions, small, large))
        continue;
      std::vector<int> hinting = others;
      std::erase(hinting, large);
      const auto joint = joint_surface(regions, small, large, regions.hints_from(std::move(hinting)));
      if (!joint) continue;
      regions.merge(small, large, *joint);
      for (const auto& [other, more] : neighbours[small]) neighbours[large][other] += more;
      into[small] = large;
      merged = true;
      break;
    }
  }
  return merged;
}

bool drop_needless(Regions& regions) {
  const auto neighbours = regions.neighbours();
  bool dropped = false;
  for (const int r : regions.smallest_first()) {
    std::vector<int> others;
    for (const auto& [other, links] : neighbours[r])
      if (regions.has_surface(other) && !regions.all[other].members.empty()) others.push_back(other);
    if (!lies_on_others(regions, r, others) &&
        !is_rounded_edge(regions, *regions.all[r].surface, regions.all[r].members, r))
      continue;
    regions.release(r);
    dropped = true;
  }
  return dropped;
}

}  // namespace trueup::scan
