#include "scan/borders.hpp"

#include "geometry/meet.hpp"
#include "geometry/parallel.hpp"

namespace trueup::scan {
namespace {

/// In spacings: how far from a border its surfaces may meet, and how far a face may lie from the border that it fills.
constexpr double kReach = 5;
constexpr double kNear = 0.8;
constexpr size_t kFewestSamples = 7;

bool are_parted(const Regions& regions, int i, int j, const Precision& precision) {
  const int a = regions.labels[i];
  const int b = regions.labels[j];
  if (a == b || !regions.has_surface(a) || !regions.has_surface(b)) return false;
  const std::array surfaces{*regions.all[a].surface, *regions.all[b].surface};
  const Vec3 middle = mix(regions.samples.points[i], regions.samples.points[j], 0.5);
  const double limit = regions.noise.limit();
  if (distance_to(surfaces[1], projected(surfaces[0], middle)) < limit) return false;
  const double reach = kReach * precision.spacing + norm(middle - regions.samples.points[i]);
  const Meeting meeting = meet(surfaces, {}, middle, reach);
  return 2 * meeting.gap > limit || norm(meeting.point - middle) > reach;
}

std::vector<int> regions_beside(const Regions& regions, std::span<const int> strip) {
  std::vector<int> found;
  for (const int i : strip) std::ranges::copy(regions.about(i), std::back_inserter(found));
  sort_unique(found);
  return found;
}

/// Whether a surface runs along the strip and across the faces on both sides of it.
bool spans(const Regions& regions, const Primitive& surface, std::span<const int> strip) {
  constexpr double kLeastSine = 0.3;
  const auto suits = [&](int i) {
    const Vec3& point = regions.samples.points[i];
    const Offset offset = offset_from(surface, point);
    return std::abs(offset.distance) < kNear * regions.samples.spacings[i] &&
           norm(cross(offset.normal, offset_from(*regions.all[regions.labels[i]].surface, point).normal)) > kLeastSine;
  };
  return 10 * std::ranges::count_if(strip, suits) >= 8 * count_of(strip);
}

/// A wall that stands square on the strip's faces.
std::optional<Primitive> wall_along(const Regions& regions, std::span<const int> strip, std::span<const int> beside) {
  constexpr double kScatter = 0.5;  // spacings
  constexpr int kFitted = 200;
  // Copies above and below make the wall the only surface that fits.
  Samples wall{.size = regions.samples.size, .spacing = regions.samples.spacing};
  std::vector<int> all;
  for (const int i : some_of(strip, kFitted))
    for (const double height : {-2, 2}) {
      const Vec3& point = regions.samples.points[i];
      const Vec3 up = offset_from(*regions.all[regions.labels[i]].surface, point).normal;
      all.push_back(wall.count());
      wall.points.push_back(point + height * wall.spacing * up);
      wall.normals.push_back(normalized(reject(regions.samples.normals[i], up)));
    }
  const Fitter fitter(wall, {kScatter * wall.spacing}, all);
  const Primitive surface = fitter.simplest(regions.hints_from({beside.begin(), beside.end()}), {}).surface;
  return spans(regions, surface, strip) ? std::optional(surface) : std::nullopt;
}

}  // namespace

bool mend_borders(Regions& regions, const Precision& precision) {
  const Samples& samples = regions.samples;
  std::vector<char> parted(samples.points.size());
  parallel_each(samples.count(), [&](int i) {
    parted[i] = static_cast<char>(
        std::ranges::any_of(samples.around(i), [&](int j) { return are_parted(regions, i, j, precision); }));
  });
  Walker walker(samples);
  bool changed = false;
  for (int i = 0; i < samples.count(); ++i) {
    if (parted[i] == 0) continue;
    std::vector<int> strip = walker.gather(i, samples.points.size(), [&](int j) { return parted[j] != 0; });
    for (const int j : strip) parted[j] = 0;
    const std::vector<int> beside = regions_beside(regions, strip);
    const auto known =
        std::ranges::find_if(beside, [&](int r) { return spans(regions, *regions.all[r].surface, strip); });
    if (known != beside.end()) {
      for (const int j : strip) regions.labels[j] = *known;
    } else if (strip.size() >= kFewestSamples) {
      regions.add(wall_along(regions, strip, beside), strip);
    } else {
      continue;
    }
    changed = true;
  }
  return changed;
}

}  // namespace trueup::scan
