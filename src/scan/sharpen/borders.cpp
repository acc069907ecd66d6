#include "scan/sharpen/borders.hpp"

#include <utility>

#include "geometry/meet.hpp"
#include "geometry/runs.hpp"

namespace trueup::scan {
namespace {

/// In spacings: how far from a border its surfaces may meet, and how far a face may lie from the border that it fills.
constexpr double kReach = 5;
constexpr double kNear = 0.8;
constexpr size_t kFewestSamples = 16;
/// A neck may be so long, in samples, and its face lie so many spacings from the border that hides it.
constexpr size_t kLongestNeck = 200;
constexpr double kNeckDepth = 1.5;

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

bool lie_on_one_surface(const Regions& regions, int a, int b) {
  constexpr int kLooks = 40;
  const auto lies_on = [&](int from, int onto) {
    return regions.mean_square(regions.all[from].members, *regions.all[onto].surface, kLooks) < kInlier;
  };
  return a == b || (regions.has_surface(b) && !regions.all[b].members.empty() && (lies_on(a, b) || lies_on(b, a)));
}

/// It stays among its old region's members until they are collected.
void give(Regions& regions, int sample, int region) {
  regions.labels[sample] = region;
  regions.all[region].members.push_back(sample);
}

/// Continues a face along the border between two others, if that leads to the rest of it.
bool open_neck(Regions& regions, Walker& walker, int start, int face, std::array<int, 2> sides) {
  const Samples& samples = regions.samples;
  const auto is_beside = [&](int i, int label) {
    return std::ranges::any_of(samples.around(i), [&](int j) { return regions.labels[j] == label; });
  };
  const std::vector<int> neck = walker.gather(start, kLongestNeck, [&](int i) {
    return std::ranges::count(sides, regions.labels[i]) > 0 && is_beside(i, sides[0] + sides[1] - regions.labels[i]) &&
           distance_to(*regions.all[face].surface, samples.points[i]) < kNeckDepth * samples.spacings[i];
  });
  const std::vector<int> behind =
      walker.gather(*std::ranges::find(samples.around(start), face, [&](int j) { return regions.labels[j]; }),
                    kLongestNeck / 4, [&](int j) { return regions.labels[j] == face; });
  for (const int i : neck)
    for (const int j : samples.around(i)) {
      const int other = regions.labels[j];
      if (std::ranges::count(sides, other) > 0 || (other == face && std::ranges::count(behind, j) > 0) ||
          !lie_on_one_surface(regions, face, other))
        continue;
      const int kept = regions.all[face].members.size() > regions.all[other].members.size() ? face : other;
      const int lost = face + other - kept;
      for (const int k : lost != kept ? std::exchange(regions.all[lost].members, {}) : std::vector<int>{})
        if (regions.labels[k] == lost) give(regions, k, kept);
      for (const int k : neck) give(regions, k, kept);
      return true;
    }
  return false;
}

/// The regions of a triangle at a sample, if they are three. A strip that is one sample wide has no such triangle.
std::optional<std::array<int, 3>> corner_at(const Regions& regions, int i) {
  const Samples& samples = regions.samples;
  const std::vector<int>& labels = regions.labels;
  for (const int j : samples.around(i))
    if (labels[j] != labels[i])
      for (const int k : samples.around(j))
        if (labels[k] != labels[i] && labels[k] != labels[j] && std::ranges::count(samples.around(i), k) > 0)
          return std::array{labels[i], labels[j], labels[k]};
  return std::nullopt;
}

/// Three surfaces that have no point in common make no corner: the face that tapers there goes on, too narrow for the
/// scan to show it.
bool open_necks(Regions& regions, const Precision& precision) {
  constexpr size_t kNearCorner = 120;  // samples
  const Samples& samples = regions.samples;
  Walker walker(samples);
  bool changed = false;
  for (const int i : select_indices(samples.count(), [&](int j) { return corner_at(regions, j).has_value(); })) {
    const std::optional<std::array<int, 3>> faces = corner_at(regions, i);
    if (!faces || !std::ranges::all_of(*faces, [&](int r) { return regions.has_surface(r); })) continue;
    const auto [own, one, other] = *faces;
    const std::array surfaces{*regions.all[own].surface, *regions.all[one].surface, *regions.all[other].surface};
    if (meet(surfaces, {}, samples.points[i], kReach * precision.spacing).gap < precision.scatter) continue;
    const std::vector<int> near = walker.gather(i, kNearCorner, [](int) { return true; });
    const int tapering = std::ranges::min(
        *faces, {}, [&](int r) { return std::ranges::count(near, r, [&](int j) { return regions.labels[j]; }); });
    if (tapering != own) changed |= open_neck(regions, walker, i, tapering, {own, one + other - tapering});
  }
  if (changed) regions.collect();
  return changed;
}

}  // namespace

bool mend_borders(Regions& regions, const Precision& precision) {
  bool changed = open_necks(regions, precision);
  const Samples& samples = regions.samples;
  std::vector<char> parted(samples.points.size());
  parallel_each(samples.count(), [&](int i) {
    parted[i] = static_cast<char>(
        std::ranges::any_of(samples.around(i), [&](int j) { return are_parted(regions, i, j, precision); }));
  });
  Walker walker(samples);
  for (int i = 0; i < samples.count(); ++i) {
    if (parted[i] == 0) continue;
    std::vector<int> strip = walker.gather(i, samples.points.size(), [&](int j) { return parted[j] != 0; });
    for (const int j : strip) parted[j] = 0;
    const std::vector<int> beside = regions_beside(regions, strip);
    const auto known =
        std::ranges::find_if(beside, [&](int r) { return spans(regions, *regions.all[r].surface, strip); });
    if (strip.size() < kFewestSamples / 4) continue;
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
