#include "scan/segment/narrow_faces.hpp"

#include <random>

#include "geometry/direct_fit.hpp"
#include "geometry/runs.hpp"
#include "scan/segment/grow.hpp"

namespace trueup::scan {
namespace {

constexpr size_t kPatchSamples = 56;
constexpr size_t kFewestMembers = 6;
constexpr int kDraws = 10;
/// What a face must take off the cost, in all and for each parameter.
constexpr double kLeastGain = 30;
constexpr double kGainPerParameter = 6;
/// This share of a true face's samples lie deeper in its neighbours' edge than a scanner rounds it.
constexpr double kDeepShare = 0.2;
constexpr int kFewestDeep = 4;
/// A scanner takes more off a corner than off an edge, so there it takes more samples to show a face.
constexpr int kFewestDeepIfDoubtful = 14;
constexpr size_t kFewestSure = 45;
constexpr size_t kFewestToShowShallow = 104;
constexpr double kScannersRadius = 3.2;  // spacings

/// Surfaces through a seed and a few samples near it.
class Draws {
 public:
  Draws(const Samples& samples, int seed, std::span<const int> pool)
      : samples_(samples), seed_(seed), pool_(pool), random_(seed + 1) {}

  std::vector<Fit> all(const Hints& hints) {
    const Vec3& point = samples_.points[seed_];
    add(std::optional(Plane{point, samples_.normals[seed_]}), 3);
    for (const Vec3& direction : hints.directions) add(std::optional(Plane{point, direction}), 1);
    for (const Axis& axis : hints.axes) add(std::optional(fit_cylinder({&point, 1}, axis)), 1);
    for (int draw = 0; draw < kDraws; ++draw) {
      const std::array four{point, any(), any(), any()};
      const auto three = std::span(four).first(3);
      add(plane_through(cross(four[1] - point, four[2] - point)), 3);
      add(fit_sphere(four), 4);
      for (const Vec3& direction : hints.directions) {
        add(plane_through(cross(direction, four[1] - point)), 2);
        add(fit_cylinder(three, direction), 3);
        add(fit_cylinder(std::array{point, any(), four[3]}, direction), 3);
      }
      for (const Axis& axis : hints.axes) {
        add(std::optional(fit_cone(three.first(2), axis)), 2);
        add(fit_torus(three, axis), 3);
        add(fit_torus(std::array{point, any(), four[3]}, axis), 3);
      }
    }
    return std::move(drawn_);
  }

 private:
  const Vec3& any() { return samples_.points[pool_[random_() % pool_.size()]]; }

  std::optional<Plane> plane_through(const Vec3& normal) const {
    return norm(normal) > 0 ? std::optional(Plane{samples_.points[seed_], normalized(normal)}) : std::nullopt;
  }

  void add(const auto& surface, int freedom) {
    if (surface && is_plausible(*surface, samples_)) drawn_.push_back({*surface, freedom});
  }

  const Samples& samples_;
  int seed_;
  std::span<const int> pool_;
  std::minstd_rand random_;
  std::vector<Fit> drawn_;
};

class NarrowFaces {
 public:
  explicit NarrowFaces(Regions& regions)
      : regions_(regions),
        samples_(regions.samples),
        walker_(samples_),
        costs_(samples_.points.size()),
        tried_(samples_.points.size()) {}

  int run() {
    int found = 0;
    for (const int seed : open_samples())
      if (is_free(seed) && !tried_[seed] && try_seed(seed)) ++found;
    regions_.collect();
    return found;
  }

 private:
  bool is_free(int i) const { return regions_.labels[i] == kNone; }

  /// Opens the unexplained samples and those near them to new faces. Returns the seeds, the deepest first.
  std::vector<int> open_samples() {
    std::vector<std::pair<double, int>> deep;
    const std::vector<int> free = select_indices(samples_.count(), [&](int i) { return is_free(i); });
    std::vector<double> depths(free.size());
    parallel_for(count_of(free), [&](int k) { depths[k] = regions_.depth_in_edge(free[k], regions_.about(free[k])); });
    for (size_t place = 0; place < free.size(); ++place) {
      const int i = free[place];
      const double depth = depths[place];
      if (depth <= regions_.noise.rounding) {
        open(i);
        continue;
      }
      const auto company = std::ranges::count_if(samples_.around(i), [&](int j) { return is_free(j); });
      if (company > 0) deep.emplace_back(-static_cast<double>(company) - std::min(depth, 1.0), i);
      for (const int j : samples_.around(i))
        for (const int k : samples_.around(j)) open(k);
      for (const int j : samples_.around(i)) open(j);
      open(i);
    }
    std::ranges::sort(deep);
    std::vector<int> seeds;
    seeds.reserve(deep.size());
    for (const auto& [rank, i] : deep) seeds.push_back(i);
    return seeds;
  }

  void open(int i) {
    if (costs_[i] == 0) costs_[i] = static_cast<float>(regions_.cost(i) + 1e-6);
  }

  double gain_at(int i, const Primitive& surface) const {
    const double cost = costs_[i] > 0 ? regions_.cost(i, surface) : kUnexplained;
    return cost < kUnexplained ? costs_[i] - cost : -kUnexplained;
  }

  double gain_of(const Fit& fit, std::span<const int> members) const {
    double gain = -kGainPerParameter * fit.freedom;
    for (const int i : members) gain += std::max(0.0, gain_at(i, fit.surface));
    return gain;
  }

  /// The best of those that are flat and of those that are not: a strip often fits a wrong one as well at first.
  std::vector<Fit> starts_for(int seed, std::span<const int> patch, const Hints& hints) const {
    std::vector<int> pool;
    std::ranges::copy_if(patch, std::back_inserter(pool), [&](int i) { return is_free(i); });
    std::vector<Fit> fits;
    if (pool.size() >= kFewestMembers) fits.push_back(regions_.fitter(pool, kPatchSamples).simplest(hints, {}));
    for (const int i : patch)
      if (!is_free(i) && costs_[i] > kUnexplained / 3) pool.push_back(i);
    if (pool.size() < 3) return {};
    if (pool.size() >= kFewestMembers) fits.push_back(regions_.fitter(pool, kPatchSamples).simplest(hints, {}));
    std::ranges::copy(Draws(samples_, seed, std::span(pool).subspan(1)).all(hints), std::back_inserter(fits));
    std::array<std::pair<double, const Fit*>, 2> best{};
    for (const Fit& fit : fits)
      if (auto& leader = best[is_plane(fit.surface) ? 0 : 1]; gain_at(seed, fit.surface) > 0)
        if (const double gain = gain_of(fit, pool); gain > leader.first) leader = {gain, &fit};
    std::vector<Fit> starts;
    for (const auto& [gain, fit] : best)
      if (fit != nullptr && 2 * gain > std::max(best[0].first, best[1].first)) starts.push_back(*fit);
    return starts;
  }

  Hints hints_for(std::span<const int> patch) const {
    std::vector<int> near;
    for (const int i : patch)
      for (const int j : samples_.around(i))
        if (const int r = regions_.labels[j]; r != kNone && std::ranges::find(near, r) == near.end()) near.push_back(r);
    return regions_.hints_from(std::move(near));
  }

  bool try_seed(int seed) {
    const std::vector<int> patch = walker_.gather(seed, kPatchSamples, [&](int j) { return costs_[j] > 0; });
    for (const int j : samples_.around(seed)) tried_[j] = true;
    const Hints hints = hints_for(patch);
    const auto admits = [&](int i, const Primitive& surface) { return gain_at(i, surface) > 0; };
    std::pair<double, Grown> best{kLeastGain, {}};
    for (const Fit& start : starts_for(seed, patch, hints)) {
      auto members = walker_.gather(seed, kPatchSamples, [&](int j) { return admits(j, start.surface); });
      if (members.size() < kFewestMembers) continue;
      Grown grown = grow(regions_, walker_, {start, std::move(members)}, hints, admits);
      if (const double gain = gain_of(grown.fit, grown.members); gain > best.first) best = {gain, std::move(grown)};
    }
    auto& [fit, members] = best.second;
    for (const int i : members) tried_[i] = true;
    if (members.size() < kFewestMembers || is_rounded_edge(regions_, fit.surface, members, kNone)) return false;
    for (const int i : members) costs_[i] = static_cast<float>(regions_.cost(i, fit.surface) + 1e-6);
    regions_.add(fit.surface, std::move(members));
    return true;
  }

  Regions& regions_;
  const Samples& samples_;
  Walker walker_;
  std::vector<float> costs_;  ///< By sample: what it costs now, or 0 if it is not open to new faces.
  std::vector<bool> tried_;
};

/// A scanner takes less off an edge the less that turns. A surface through many samples shows so slight a depth, though
/// no one sample does.
bool leaves_shallow_edge(const Regions& regions, const Primitive& surface, int i, std::span<const int> about) {
  constexpr double kLeastDepth = 2.5;  // of the scatter
  const Offset own = offset_from(surface, regions.samples.points[i]);
  const Vec3 point = regions.samples.points[i] - own.distance * own.normal;
  double depth = INFINITY;
  double sine = 0;
  for (const int r : about) {
    const Offset other = offset_from(*regions.all[r].surface, point);
    depth = std::min(depth, std::abs(other.distance));
    sine = std::max(sine, norm(cross(other.normal, own.normal)));
  }
  return depth > std::max(kLeastDepth * regions.noise.scatter,
                          regions.noise.rounding * regions.samples.spacings[i] * sine / std::sin(45 * kDegree));
}

}  // namespace

bool is_rounded_edge(const Regions& regions, const Primitive& surface, std::span<const int> members, int ignored) {
  constexpr int kLooks = 200;
  const std::vector<int> some = some_of(members, kLooks);
  const double least = regions.noise.limit() / regions.samples.spacing;
  const bool doubtful = regions.noise.rounding > 0 && (members.size() < kFewestSure ||
                                                       radius_of(surface) < kScannersRadius * regions.samples.spacing);
  const bool is_sure = !doubtful && members.size() >= kFewestToShowShallow;
  const auto deep = std::ranges::count_if(some, [&](int i) {
    const std::vector<int> about = regions.about(i, ignored);
    return regions.depth_in_edge(i, about) > std::max(least, regions.noise.rounding) ||
           (is_sure && leaves_shallow_edge(regions, surface, i, about));
  });
  return deep < (doubtful ? kFewestDeepIfDoubtful : kFewestDeep) ||
         static_cast<double>(deep) < (doubtful ? kDeepShare : kDeepShare / 2) * count_of(some);
}

int find_narrow_faces(Regions& regions) { return NarrowFaces(regions).run(); }

}  // namespace trueup::scan
