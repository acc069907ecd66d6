#include "scan/sample/cloud_samples.hpp"

#include <cstdint>
#include <numeric>

#include "geometry/runs.hpp"
#include "geometry/small_matrix.hpp"
#include "scan/sample/neighbourhoods.hpp"
#include "scan/sample/noise.hpp"
#include "scan/sample/space_order.hpp"

namespace trueup::scan {
namespace {

constexpr int kAdjacent = 8;
/// A point is a stray if fewer of its neighbours count it among theirs,
constexpr int kFewestMutual = 3;
/// or if they are this many times as far as usual and lie in no plane.
constexpr double kSparse = 3;
constexpr double kScattered = 0.12;

/// The normal, and the rms distance from the plane.
std::pair<Vec3, double> plane_about(std::span<const Vec3> points, int i, std::span<const int> near) {
  Vec3 sum;
  Matrix3 spread;
  for (const int j : near) {
    sum += points[j] - points[i];
    spread.add_outer(points[j] - points[i], points[j] - points[i]);
  }
  const double count = count_of(near) + 1;
  spread.add_outer(-sum / count, sum);
  const Vec3 normal = least_eigenvector(spread);
  return {normal, std::sqrt(std::max(0.0, dot(normal, spread * normal)) / count)};
}

/// By point: its number among those that are no strays, or kNone.
std::vector<int> number_without_strays(std::span<const Vec3> points, const Neighbourhoods& near) {
  const double usual = quantile(near.radii, 0.5);
  std::vector<int> numbers(points.size());
  parallel_each(count_of(points), [&](int i) {
    const auto mutual = std::ranges::count_if(near.of(i), [&](int j) {
      return dot(points[j] - points[i], points[j] - points[i]) <= square(1.001 * near.radii[j]);
    });
    if (mutual < kFewestMutual ||
        (near.radii[i] > kSparse * usual && plane_about(points, i, near.of(i)).second > kScattered * near.radii[i]))
      numbers[i] = kNone;
  });
  for (int kept = 0; int& number : numbers)
    if (number != kNone) number = kept++;
  return numbers;
}

void renumber(std::vector<int>& sample_of, std::span<const int> numbers) {
  parallel_each(count_of(sample_of), [&](int i) {
    if (sample_of[i] != kNone) sample_of[i] = numbers[sample_of[i]];
  });
}

SampledCloud link_points(Gathered gathered) {
  SampledCloud cloud{{.most_adjacent = kAdjacent}, std::move(gathered.mean_of_point)};
  const std::vector<Vec3>& points = gathered.means;
  if (points.empty()) return cloud;
  const Neighbourhoods near = find_neighbourhoods(points);
  const std::vector<int> numbers = number_without_strays(points, near);
  renumber(cloud.sample_of, numbers);
  Samples& samples = cloud.samples;
  const std::vector<int> kept = select_indices(count_of(points), [&](int i) { return numbers[i] != kNone; });
  parallel_do({[&] { samples.points.resize(kept.size()); }, [&] { samples.normals.resize(kept.size()); }});
  samples.spacings.resize(kept.size());
  samples.starts.resize(kept.size() + 1);
  parallel_each(samples.count(), [&](int k) {
    const int i = kept[k];
    samples.points[k] = points[i];
    samples.spacings[k] = static_cast<float>(near.radii[i] * std::sqrt(kPi / near.width));
    for (const int j : near.of(i)) samples.starts[k + 1] += numbers[j] != kNone ? 1 : 0;
  });
  std::partial_sum(samples.starts.begin(), samples.starts.end(), samples.starts.begin());
  samples.links.resize(samples.starts.back());
  parallel_each(samples.count(), [&](int k) {
    for (int link = samples.starts[k]; const int j : near.of(kept[k]))
      if (numbers[j] != kNone) samples.links[link++] = numbers[j];
  });
  parallel_each(samples.count(),
                [&](int i) { samples.normals[i] = plane_about(samples.points, i, samples.near(i)).first; });
  measure_extent(samples);
  return cloud;
}

/// About a fifth as many points. Each is the mean of a neighbourhood where that is needed, since it rounds edges.
Gathered thin_out(SampledCloud cloud, bool averaged) {
  const Samples& samples = cloud.samples;
  Gathered fewer{.mean_of_point = std::move(cloud.sample_of)};
  std::vector<int> numbers(samples.points.size(), kNone);
  for (int i = 0; i < samples.count(); ++i) {
    if (numbers[i] != kNone) continue;
    numbers[i] = count_of(fewer.means);
    for (const int j : samples.around(i))
      if (numbers[j] == kNone) numbers[j] = numbers[i];
    Vec3 sum = samples.points[i];
    for (const int j : samples.near(i)) sum += samples.points[j];
    fewer.means.push_back(averaged ? sum / (count_of(samples.near(i)) + 1) : samples.points[i]);
  }
  renumber(fewer.mean_of_point, numbers);
  return fewer;
}

}  // namespace

SampledCloud link_cloud(std::span<const Vec3> points) { return link_points(gather_in_cells(points, 2 * kMostSamples)); }

SampledCloud downsample(SampledCloud cloud) {
  // Wide cells leave two layers where the surface runs between them, so they do only part of the thinning.
  for (bool averaged = false;;) {
    cloud.averaged = averaged;
    const bool noisy = is_too_noisy(cloud.samples);
    if (!noisy && cloud.samples.count() <= kMostSamples) return cloud;
    cloud = link_points(thin_out(std::move(cloud), noisy));
    averaged |= noisy;
  }
}

}  // namespace trueup::scan
