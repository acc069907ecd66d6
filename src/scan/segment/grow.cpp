#include "scan/segment/grow.hpp"

#include "geometry/direct_fit.hpp"
#include "geometry/runs.hpp"

namespace trueup::scan {
namespace {

constexpr size_t kSeedSamples = 36;
constexpr size_t kFewestMembers = 60;
/// A seed's normal differs from its neighbours' by less, on average. Seeds are taken in so many steps of that.
constexpr double kRoughestSeed = 12 * kDegree;
constexpr int kSteps = 48;
/// Of a seed's fit, in units of the noise's variance.
constexpr double kFlatSeed = 1.3;
constexpr double kWorstSeed = 2;
/// A normal may lean by so many times the usual, and by the turn over this share of a spacing.
constexpr double kTilts = 2.8;
constexpr double kOffCentre = 0.5;

/// By step of roughness.
std::vector<std::vector<int>> find_seeds(const Samples& samples) {
  std::vector<int> steps(samples.points.size());
  parallel_each(samples.count(), [&](int i) {
    double leans = 0;
    for (const int j : samples.around(i)) leans += 1 - square(dot(samples.normals[i], samples.normals[j]));
    const double roughness = std::sqrt(std::max(0.0, leans) / std::max(1, count_of(samples.around(i))));
    const int step = static_cast<int>(roughness / kRoughestSeed * kSteps);
    steps[i] = step < kSteps ? step : kNone;
  });
  return group_indices(steps, kSteps);
}

class WideFaces {
 public:
  explicit WideFaces(Regions& regions)
      : regions_(regions), samples_(regions.samples), walker_(samples_), tried_(samples_.points.size()) {}

  void try_seed(int seed) {
    if (!is_free(seed) || tried_[seed] ||
        !std::ranges::all_of(samples_.around(seed), [&](int j) { return is_free(j); }))
      return;
    std::vector<int> patch = walker_.gather(seed, kSeedSamples, [&](int j) { return is_free(j); });
    for (size_t k = 0; k < patch.size() / 3; ++k) tried_[patch[k]] = true;
    if (patch.size() < kSeedSamples) return;
    const Fitter fitter(samples_, regions_.noise, patch);
    Fit fit = fitter.refined(Plane{samples_.points[seed], samples_.normals[seed]});
    if (fit.cost > kFlatSeed) fit = fitter.simplest({}, std::nullopt);
    const auto admits = [&](int i, const Primitive& surface) { return is_free(i) && lies_clearly_on(i, surface); };
    std::erase_if(patch, [&](int i) { return !admits(i, fit.surface); });
    if (fit.cost > kWorstSeed || 3 * patch.size() < 2 * kSeedSamples) return;

    Grown grown = grow(regions_, walker_, {fit, std::move(patch)}, {}, admits);
    for (const int i : grown.members) tried_[i] = true;
    if (grown.members.size() >= kFewestMembers && grown.fit.cost < kWorstSeed)
      regions_.add(grown.fit.surface, std::move(grown.members));
  }

 private:
  bool is_free(int i) const { return regions_.labels[i] == kNone; }

  bool lies_clearly_on(int i, const Primitive& surface) const {
    const auto [distance, normal] = offset_from(surface, samples_.points[i]);
    const double lean = kTilts * regions_.noise.tilt + kOffCentre * samples_.spacing / radius_of(surface);
    return std::abs(distance) < regions_.noise.limit() && 1 - square(dot(normal, samples_.normals[i])) < square(lean);
  }

  Regions& regions_;
  const Samples& samples_;
  Walker walker_;
  std::vector<bool> tried_;
};

}  // namespace

void grow_wide_faces(Regions& regions) {
  WideFaces faces(regions);
  for (const std::vector<int>& seeds : find_seeds(regions.samples))
    for (const int seed : seeds) faces.try_seed(seed);
}

}  // namespace trueup::scan
