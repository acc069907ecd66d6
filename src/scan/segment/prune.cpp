#include "scan/segment/prune.hpp"

#include "run/speculate.hpp"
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

/// Lets each region, the smallest first, join a larger neighbour.
class Merger {
 public:
  explicit Merger(Regions& regions)
      : regions_(regions),
        neighbours_(regions.neighbours()),
        into_(regions.all.size(), kNone),
        changed_at_(regions.all.size(), kNone) {}

  bool run() && {
    const std::vector<int> order = regions_.smallest_first();
    const auto is_stale = [&](int turn, int since) {
      return changed_at_[order[turn]] >= since || std::ranges::any_of(neighbours_[order[turn]], [&](const auto& other) {
               return changed_at_[heir_of(other.first)] >= since;
             });
    };
    const auto commit = [&](int turn, const std::optional<Merge>& merge) {
      if (!merge) return;
      const int small = order[turn];
      regions_.merge(small, merge->large, merge->surface);
      for (const auto& [other, more] : neighbours_[small]) neighbours_[merge->large][other] += more;
      into_[small] = merge->large;
      changed_at_[merge->large] = turn;
    };
    speculate(
        count_of(order), [](int /*turn*/) { return true; }, [&](int turn) { return find_merge(order[turn]); }, is_stale,
        commit);
    return std::ranges::count(into_, kNone) < std::ssize(into_);
  }

 private:
  struct Merge {
    int large = kNone;
    Primitive surface;
  };

  int heir_of(int region) const {
    while (into_[region] != kNone) region = into_[region];
    return region;
  }

  std::optional<Merge> find_merge(int small) const {
    const std::vector<Region>& all = regions_.all;
    std::vector<std::pair<int, int>> by_border;
    std::vector<int> others;
    for (const auto& [first, links] : neighbours_[small]) {
      const int other = heir_of(first);
      if (other == small || !regions_.has_surface(other) || std::ranges::count(others, other) > 0) continue;
      others.push_back(other);
      if (all[other].members.size() >= all[small].members.size()) by_border.emplace_back(-links, other);
    }
    std::ranges::sort(by_border);
    for (const auto& [links, large] : by_border) {
      if ((all[small].is_settled && all[large].is_settled) || !meet_smoothly(regions_, small, large)) continue;
      std::vector<int> hinting = others;
      std::erase(hinting, large);
      if (const auto joint = joint_surface(regions_, small, large, regions_.hints_from(std::move(hinting))))
        return Merge{large, *joint};
    }
    return std::nullopt;
  }

  Regions& regions_;
  std::vector<std::map<int, int>> neighbours_;
  std::vector<int> into_;        ///< By region: the one that it has joined.
  std::vector<int> changed_at_;  ///< By region: the last turn in which another joined it.
};

}  // namespace

bool merge_neighbours(Regions& regions) { return Merger(regions).run(); }

bool drop_needless(Regions& regions) {
  const auto neighbours = regions.neighbours();
  const std::vector<int> order = regions.smallest_first();
  const auto needless = [&](int turn) {
    const int r = order[turn];
    std::vector<int> others;
    for (const auto& [other, links] : neighbours[r])
      if (regions.has_surface(other) && !regions.all[other].members.empty()) others.push_back(other);
    return lies_on_others(regions, r, others) ||
           is_rounded_edge(regions, *regions.all[r].surface, regions.all[r].members, r);
  };
  int last_drop = kNone;
  const auto drop = [&](int turn, bool is_needless) {
    if (!is_needless) return;
    regions.release(order[turn]);
    last_drop = turn;
  };
  speculate(
      count_of(order), [](int /*turn*/) { return true; }, needless,
      [&](int /*turn*/, int since) { return last_drop >= since; }, drop);
  return last_drop != kNone;
}

}  // namespace trueup::scan
