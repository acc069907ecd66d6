#include "scan/sample/measurements.hpp"

#include "run/parallel.hpp"
#include "scan/segment/compete.hpp"

namespace trueup::scan {
namespace {

constexpr size_t kEnoughInside = 40;
constexpr double kDeviationPerMedian = 1.48;
/// Noise alone moves a fit by more than this, times the scatter over the root of the points, once in a thousand.
constexpr double kChance = 4.5;
/// Errors that neighbours share do not average out: a share of those, and in any case of the scatter, remains.
constexpr double kSharedError = 0.8;
constexpr double kLeastError = 0.1;
/// A small face follows the waves on it, which leaves no trace of them: it is off by up to so many times their rms.
constexpr double kWaves = 2;
/// A scanner averages over about a spacing, which draws a curved face in by this times its square over the radius.
constexpr double kFlattening = 0.25;

/// The rms by which undoing the warp moved a region. No face shows a shear, so it may be left tilted by as much.
double unwarping_of(const Regions& regions, const Measurements& measurements, int r) {
  constexpr int kLooks = 256;
  const std::vector<int> some = some_of(regions.all[r].members, kLooks);
  double sum = 0;
  for (const int i : some)
    if (i < count_of(measurements.shifts)) sum += dot(measurements.shifts[i], measurements.shifts[i]);
  return std::sqrt(sum / count_of(some));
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
                 std::max({kSharedError * regions.shared_error(r), kLeastError * scatter,
                           kWaves * scatter *
                               std::sqrt(regions.noise.gain_from_waves(regions.all[r].members.size()) +
                                         regions.noise.gain_from_bends(1, 0))}),
                 regions.noise.rounding > 0 ? kFlattening * square(regions.samples.spacing) / radius_of(surface) : 0);
}

/// For each region of the samples, that of the mesh which has most of them.
std::vector<int> find_heirs(const Regions& found, std::span<const int> vertex_of, const Regions& regions) {
  constexpr int kLooks = 400;
  std::vector<int> heirs;
  for (const Region& region : found.all) {
    std::map<int, int> votes{{kNone, 0}};
    for (const int i : some_of(region.members, kLooks))
      if (vertex_of[i] != kNone) ++votes[regions.labels[vertex_of[i]]];
    heirs.push_back(std::ranges::max_element(votes, {}, [](const auto& entry) { return entry.second; })->first);
  }
  return heirs;
}

}  // namespace

Measurements place_measurements(std::span<const Vec3> points, std::span<const int> sample_of_point,
                                const Regions& found, std::span<const int> sample_of_vertex, const Regions& regions) {
  std::vector<int> vertex_of(found.samples.points.size(), kNone);
  for (int v = 0; v < count_of(sample_of_vertex); ++v)
    if (sample_of_vertex[v] != kNone) vertex_of[sample_of_vertex[v]] = v;
  const std::vector<int> heirs = find_heirs(found, vertex_of, regions);
  std::vector<int> region_of(vertex_of.size());
  parallel_each(found.samples.count(), [&](int i) {
    const int own = vertex_of[i] != kNone ? regions.labels[vertex_of[i]] : kNone;
    const int label = found.labels[i];
    const int heir = label != kNone ? heirs[label] : kNone;
    const auto lies_on = [&](int r) {
      return regions.has_surface(r) &&
             distance_to(*regions.all[r].surface, found.samples.points[i]) < regions.noise.limit();
    };
    region_of[i] = heir != own && (found.noise.rounding == 0 || !lies_on(own)) && lies_on(heir) ? heir : own;
  });
  Measurements placed{points, std::vector<int>(points.size(), kNone), std::vector<int>(points.size(), kNone)};
  if (const std::vector<Vec3>& shifts = found.samples.shifts; !shifts.empty())
    for (const int i : sample_of_vertex) placed.shifts.push_back(i == kNone ? Vec3{} : shifts[i]);
  parallel_each(count_of(points), [&](int i) {
    if (sample_of_point[i] == kNone) return;
    placed.vertex_of[i] = vertex_of[sample_of_point[i]];
    placed.region_of[i] = region_of[sample_of_point[i]];
  });
  return placed;
}

std::vector<double> shares_seen(const Regions& regions, int measured) {
  std::vector<double> shares;
  for (const Region& region : regions.all) {
    double seen = 0;
    double all = 0;
    for (const int i : region.members) {
      all += square(regions.samples.spacings[i]);
      seen += i < measured ? square(regions.samples.spacings[i]) : 0;
    }
    shares.push_back(all > 0 ? seen / all : 0);
  }
  return shares;
}

Support support_of(const Regions& regions, const Measurements& measurements) {
  const Samples& samples = regions.samples;
  std::vector<char> inside(samples.points.size());
  parallel_each(samples.count(), [&](int i) { inside[i] = static_cast<char>(is_inner(regions, i)); });
  Support support(regions.all.size());
  std::vector<std::vector<Vec3>> rims(regions.all.size());
  for (size_t i = 0; i < measurements.points.size(); ++i)
    if (const int v = measurements.vertex_of[i]; v != kNone && regions.has_surface(regions.labels[v]))
      (inside[v] != 0 ? support[regions.labels[v]].points : rims[regions.labels[v]])
          .push_back(measurements.points[i] + (measurements.shifts.empty() ? Vec3{} : measurements.shifts[v]));
  parallel_for(regions.count(), [&](int r) {
    if (!regions.has_surface(r) || regions.all[r].members.empty()) return;
    std::vector<Vec3>& points = support[r].points;
    if (points.size() < kEnoughInside || 3 * points.size() < 2 * rims[r].size())
      points.insert(points.end(), rims[r].begin(), rims[r].end());
    if (points.empty())
      for (const int i : regions.all[r].members) points.push_back(samples.points[i]);
    weigh(regions, r, support[r]);
    support[r].slack = std::hypot(support[r].slack, unwarping_of(regions, measurements, r));
  });
  return support;
}

}  // namespace trueup::scan
