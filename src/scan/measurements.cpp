#include "scan/measurements.hpp"

#include "geometry/parallel.hpp"

namespace trueup::scan {
namespace {

constexpr size_t kEnoughInside = 40;
constexpr double kDeviationPerMedian = 1.48;
/// Noise alone moves a fit by more than this, times the scatter over the root of the points, once in a thousand.
constexpr double kChance = 4.5;
/// Errors that neighbours share do not average out: a share of those, and in any case of the scatter, remains.
constexpr double kSharedError = 0.8;
constexpr double kLeastError = 0.1;
/// A scanner averages over about a spacing, which draws a curved face in by this times its square over the radius.
constexpr double kFlattening = 0.25;

/// The rms of the part of the samples' errors that they share with their neighbours.
double shared_error(const Regions& regions, int r) {
  constexpr int kLooks = 2000;
  const auto error = [&](int i) { return offset_from(*regions.all[r].surface, regions.samples.points[i]).distance; };
  double products = 0;
  int count = 0;
  for (const int i : some_of(regions.all[r].members, kLooks))
    for (const int j : regions.samples.around(i))
      if (regions.labels[j] == r && std::max(std::abs(error(i)), std::abs(error(j))) < regions.noise.limit()) {
        products += error(i) * error(j);
        ++count;
      }
  return std::sqrt(std::max(0.0, products) / std::max(count, 1));
}

void weigh(const Regions& regions, int r, FaceSupport& support) {
  constexpr size_t kLooks = 4096;
  const Primitive& surface = *regions.all[r].surface;
  std::vector<double> distances;
  for (size_t i = 0; i < support.points.size(); i += support.points.size() / kLooks + 1)
    distances.push_back(distance_to(surface, support.points[i]));
  const double scatter = std::max(regions.noise.scatter, kDeviationPerMedian * quantile(distances, 0.5));
  std::erase_if(support.points, [&](const Vec3& point) { return distance_to(surface, point) > kInlier * scatter; });
  support.slack =
      std::hypot(kChance * scatter / std::sqrt(support.points.size()),
                 std::max(kSharedError * shared_error(regions, r), kLeastError * scatter),
                 regions.noise.rounding > 0 ? kFlattening * square(regions.samples.spacing) / radius_of(surface) : 0);
}

}  // namespace

Support support_of(const Regions& regions, const Measurements& measurements) {
  const Samples& samples = regions.samples;
  std::vector<char> inside(samples.points.size());
  parallel_each(samples.count(), [&](int i) {
    inside[i] = static_cast<char>(
        std::ranges::all_of(samples.around(i), [&](int j) { return regions.labels[j] == regions.labels[i]; }));
  });
  Support support(regions.all.size());
  std::vector<std::vector<Vec3>> rims(regions.all.size());
  for (size_t i = 0; i < measurements.points.size(); ++i)
    if (const int v = measurements.vertex_of[i]; v != kNone && regions.has_surface(regions.labels[v]))
      (inside[v] != 0 ? support[regions.labels[v]].points : rims[regions.labels[v]]).push_back(measurements.points[i]);
  parallel_for(regions.count(), [&](int r) {
    if (!regions.has_surface(r) || regions.all[r].members.empty()) return;
    std::vector<Vec3>& points = support[r].points;
    if (points.size() < kEnoughInside || 3 * points.size() < 2 * rims[r].size())
      points.insert(points.end(), rims[r].begin(), rims[r].end());
    if (points.empty())
      for (const int i : regions.all[r].members) points.push_back(samples.points[i]);
    weigh(regions, r, support[r]);
  });
  return support;
}

}  // namespace trueup::scan
