#include "scan/segment/bores.hpp"

#include <set>

#include "geometry/direct_fit.hpp"
#include "geometry/runs.hpp"

namespace trueup::scan {
namespace {

constexpr size_t kFewestOnWideFace = 250;
constexpr size_t kFewestOnRim = 8;
constexpr size_t kMostOnRim = 40;
constexpr size_t kFewestOnWall = 24;
constexpr double kWallReach = 0.45;  // spacings
constexpr double kFacing = 0.75;     // the cosine of the angle between a wall's normal and the way to the axis
/// The length of the mean normal of a wall that goes all the way round is less.
constexpr double kMostLopsided = 0.25;
/// The mean cost of samples that their present surfaces explain.
constexpr double kExplained = 2.5;

struct Bore {
  Cylinder surface;
  std::vector<int> wall;
};

bool is_wide(const Region& region) { return region.surface && region.members.size() >= kFewestOnWideFace; }

std::optional<Cylinder> cylinder_through(const Samples& samples, std::span<const int> members, const Vec3& direction) {
  std::vector<Vec3> points;
  points.reserve(members.size());
  for (const int i : members) points.push_back(samples.points[i]);
  return fit_cylinder(points, direction);
}

std::optional<Bore> bore_below(const Samples& samples, Walker& walker, std::span<const int> rim, const Plane& plane) {
  constexpr int kRounds = 3;
  std::vector<int> wall(rim.begin(), rim.end());
  std::optional<Cylinder> surface;
  for (int round = 0; round < kRounds; ++round) {
    surface = cylinder_through(samples, wall, plane.axis);
    if (!surface || !is_plausible(*surface, samples)) return std::nullopt;
    const auto on_wall = [&](int i) {
      const auto [distance, normal] = offset_from(*surface, samples.points[i]);
      return std::abs(distance) < kWallReach * samples.spacing && dot(normal, samples.normals[i]) < -kFacing;
    };
    const auto seed = std::ranges::find_if(wall, on_wall);
    if (seed == wall.end()) return std::nullopt;
    wall = walker.gather(*seed, samples.points.size(), on_wall);
    if (wall.size() < kFewestOnRim) return std::nullopt;
  }
  Vec3 lean;
  for (const int i : wall) lean += samples.normals[i] / count_of(wall);
  if (wall.size() < kFewestOnWall || norm(lean) > kMostLopsided) return std::nullopt;
  return Bore{*surface, std::move(wall)};
}

/// The short chains of samples beside a wide region that lie on no wide face themselves.
std::vector<std::vector<int>> tight_rims(const Regions& regions, Walker& walker, int r) {
  const Samples& samples = regions.samples;
  const std::vector<int>& members = regions.all[r].members;
  const std::vector<int> beside = gather_runs(count_of(members), [&](const Run& run, std::vector<int>& found) {
    for (int k = run.begin; k < run.end; ++k)
      std::ranges::copy_if(samples.around(members[k]), std::back_inserter(found),
                           [&](int j) { return !is_wide(regions.all[regions.labels[j]]); });
  });
  std::set<int> left(beside.begin(), beside.end());
  std::vector<std::vector<int>> rims;
  while (!left.empty()) {
    std::vector<int> rim = walker.gather(*left.begin(), samples.points.size(), [&](int j) { return left.contains(j); });
    for (const int i : rim) left.erase(i);
    if (rim.size() >= kFewestOnRim && rim.size() <= kMostOnRim) rims.push_back(std::move(rim));
  }
  return rims;
}

}  // namespace

bool claim_tight_bores(Regions& regions) {
  Walker walker(regions.samples);
  const int known = regions.count();
  for (int r = 0; r < known; ++r) {
    if (!is_wide(regions.all[r]) || !is_plane(*regions.all[r].surface)) continue;
    for (const std::vector<int>& rim : tight_rims(regions, walker, r)) {
      auto bore = bore_below(regions.samples, walker, rim, std::get<Plane>(*regions.all[r].surface));
      if (!bore) continue;
      double cost = 0;
      for (const int i : bore->wall) cost += regions.cost(i) / count_of(bore->wall);
      if (cost > kExplained) regions.all[regions.add(bore->surface, std::move(bore->wall))].drilled = true;
    }
  }
  regions.collect();
  return regions.count() > known;
}

}  // namespace trueup::scan
