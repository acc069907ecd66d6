#include "scan/segment/segment_samples.hpp"

#include "scan/segment/compete.hpp"
#include "scan/segment/grow.hpp"
#include "scan/segment/narrow_faces.hpp"
#include "scan/segment/prune.hpp"
#include "scan/segment/sampled_edges.hpp"
#include "scan/segment/unwarp.hpp"

namespace trueup::scan {
namespace {

constexpr size_t kFewestMembers = 5;

void settle(Regions& regions) {
  compete(regions);
  refit(regions);
  merge_neighbours(regions);
  drop_needless(regions);
  compete(regions);
  split_pieces(regions, kFewestMembers);
}

/// The warp was measured on patches, of which one may have spanned two faces. The faces themselves tell better.
void measure_noise_again(Regions& regions) {
  constexpr size_t kWide = 1000;
  constexpr int kLooks = 400;
  constexpr double kClearlyLess = 0.6;  // of the variance
  Noise& noise = regions.noise;
  if (noise.given || noise.rounding == 0) return;
  double worst = 0;
  for (const Region& region : regions.all)
    if (region.surface && region.members.size() >= kWide)
      worst = std::max(worst, regions.mean_square(region.members, *region.surface, kLooks));
  if (worst == 0 || worst > kClearlyLess) return;
  const double scatter =
      std::max({std::sqrt(worst) * noise.scatter, noise.finest, kSmoothestMeans * regions.samples.spacing});
  if (scatter >= noise.scatter) return;
  noise.waviness = std::max(0.0, 1 - (1 - noise.waviness) * square(noise.scatter / scatter));
  noise.scatter = scatter;
}

/// The noise was measured where the scan is smoothest. If that leaves much of it unexplained, its other faces are
/// likely warped by more, as real parts are. A tolerance that was given stands.
Regions find_wide_faces(const Samples& samples, Noise noise, const Deadline& deadline) {
  constexpr double kMuchLeft = 0.35;
  constexpr double kWidening = 1.6;
  constexpr double kMostScatter = 0.07;  // spacings
  for (const double first = noise.scatter;; noise.scatter *= kWidening) {
    Regions regions(samples, noise);
    grow_wide_faces(regions);
    if (noise.scatter == first) measure_noise_again(regions);
    settle(regions);
    if (noise.given || deadline.has_passed() || noise.rounding == 0 ||
        kWidening * noise.scatter > kMostScatter * samples.spacing ||
        static_cast<double>(std::ranges::count(regions.labels, kNone)) < kMuchLeft * samples.count())
      return regions;
    noise.tilt *= kWidening;
    noise.waviness = 1 - (1 - noise.waviness) / square(kWidening);
  }
}

void unwarp(Samples& samples, Regions& regions) {
  samples.shifts = shifts_against_warp(regions);
  if (samples.shifts.empty()) return;
  for (int i = 0; i < samples.count(); ++i) samples.points[i] += samples.shifts[i];
  samples.warp.reset();
  for (Region& region : regions.all) region.chosen = {};
  refit(regions);
  settle(regions);
}

}  // namespace

Regions segment_samples(Samples& samples, const Noise& noise, const Deadline& deadline) {
  constexpr int kMostSearches = 3;
  Regions regions = find_wide_faces(samples, noise, deadline);
  if (noise.rounding > 0 && regions.noise.waviness > 0) unwarp(samples, regions);
  for (int search = 0; search < kMostSearches && !deadline.has_passed() && find_narrow_faces(regions) > 0; ++search) {
    settle(regions);
  }
  if (!deadline.has_passed()) settle(regions);
  // Within a tolerance that was given, any point beside an edge lies on both faces.
  if (noise.rounding == 0 && !noise.given) use_sampled_edges(regions);
  return regions;
}

}  // namespace trueup::scan
