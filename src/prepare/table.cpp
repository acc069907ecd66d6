#include "prepare/table.hpp"

#include <atomic>
#include <map>

#include "geometry/direct_fit.hpp"
#include "geometry/point_index.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/sampling.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

constexpr int kLooks = 20'000;
constexpr size_t kLooksForDraws = 1500;
constexpr size_t kDraws = 300;
/// A share of the size: how far a table's points lie from its plane.
constexpr double kBand = 0.002;
constexpr double kDeviations = 4;
/// Shares of the points: the least on a table, the most beneath it, and the least above it.
constexpr double kLeastOn = 0.02;
constexpr double kMostBeneath = 0.015;
constexpr double kLeastAbove = 0.02;
constexpr double kBeneathPerOn = 0.15;
/// Strays are not counted in an extent.
constexpr double kExtent = 0.97;

double width_of(std::span<const Vec3> points) {
  const Vec3 centre = mean_of(points);
  std::vector<double> distances;
  distances.reserve(points.size());
  for (const Vec3& point : points) distances.push_back(norm(point - centre));
  return 2 * quantile(std::move(distances), kExtent);
}

std::vector<Vec3> points_on(const Plane& plane, std::span<const Vec3> points, double band) {
  std::vector<Vec3> on;
  std::ranges::copy_if(points, std::back_inserter(on), [&](const Vec3& p) { return distance_to(plane, p) < band; });
  return on;
}

/// The planes with many points on them and next to none beneath. A small table has few of the points, so each
/// candidate starts from one point's neighbours.
std::vector<Plane> lowest_planes(std::span<const Vec3> points, double band) {
  constexpr size_t kNeighbours = 24;
  const PointIndex index(points);
  std::vector<Vec3> some;
  for (size_t i = 0; i < points.size(); i += points.size() / kLooksForDraws + 1) some.push_back(points[i]);
  std::vector<Plane> planes;
  for (size_t seed = 0; seed < points.size(); seed += points.size() / kDraws + 1) {
    if (std::ranges::any_of(planes, [&](const Plane& known) { return distance_to(known, points[seed]) < band; }))
      continue;
    std::array<int, kNeighbours> buffer{};
    std::vector<Vec3> near;
    for (const int i : index.nearest(points[seed], buffer)) near.push_back(points[i]);
    std::ranges::copy(points_on(fit_plane(near), some, band), std::back_inserter(near));
    const Plane plane = fit_plane(near);
    std::array<double, 3> shares{};  // beneath, on, above
    for (const Vec3& point : some)
      if (const double height = dot(point - plane.origin, plane.axis);
          std::abs(height) < band || std::abs(height) > 2 * band)
        shares[std::abs(height) < band ? 1 : (height < 0 ? 0 : 2)] += 1.0 / count_of(some);
    if (shares[1] < kLeastOn || std::min(shares[0], shares[2]) > std::min(kMostBeneath, kBeneathPerOn * shares[1]))
      continue;
    planes.push_back({plane.origin, shares[2] >= shares[0] ? plane.axis : -plane.axis});
  }
  return planes;
}

bool surrounds(const Frame& frame, std::span<const Vec3> table, std::span<const Vec3> rest) {
  constexpr int kSides = 16;
  const auto extent = [](std::span<const Vec3> points, const Vec3& direction) {
    std::vector<double> places;
    places.reserve(points.size());
    for (const Vec3& point : points) places.push_back(dot(point, direction));
    return quantile(std::move(places), kExtent);
  };
  std::atomic<int> beyond = 0;
  parallel_for(kSides, [&](int side) {
    const Vec3 direction = frame.radial(2 * kPi * side / kSides);
    beyond += static_cast<int>(extent(table, direction) > extent(rest, direction));
  });
  return 4 * beyond >= 3 * kSides;
}

bool is_mostly_bare(const Frame& frame, std::span<const Vec3> table, std::span<const Vec3> rest, double size) {
  constexpr double kCells = 80;
  const auto cell_of = [&](const Vec3& point) {
    const Vec3 place = kCells / size * frame.local(point);
    return std::pair(std::floor(place.x), std::floor(place.y));
  };
  std::map<std::pair<double, double>, int> above;
  for (const Vec3& point : rest) ++above[cell_of(point)];
  // One point may be a stray.
  return 2 * std::ranges::count_if(table, [&](const Vec3& point) { return above[cell_of(point)] < 2; }) >
         count_of(table);
}

std::optional<Tabletop> table_on(Plane plane, std::span<const Vec3> points, double size) {
  std::vector<Vec3> on;
  for (int round = 0; round < 3; ++round) {
    on = points_on(plane, points, kBand * size);
    if (on.size() < 3) return std::nullopt;
    const Plane fitted = fit_plane(on);
    plane = Plane{fitted.origin, dot(fitted.axis, plane.axis) > 0 ? fitted.axis : -fitted.axis};
  }
  const double scatter = rms_from(plane, on);
  Tabletop table{plane, std::max(kDeviations * scatter, kBand * size)};
  std::vector<Vec3> rest;
  std::ranges::copy_if(points, std::back_inserter(rest), [&](const Vec3& point) { return !table.holds(point); });
  const Frame frame = Frame::about(plane.origin, plane.axis);
  if (count_of(rest) < kLeastAbove * count_of(points) || !surrounds(frame, on, rest) ||
      !is_mostly_bare(frame, on, rest, size))
    return std::nullopt;
  table.height = std::max(kDeviations * scatter, kFoot * width_of(rest));
  return table;
}

std::optional<Tabletop> table_among(std::span<const Vec3> points) {
  constexpr size_t kFewest = 500;
  if (points.size() < kFewest) return std::nullopt;
  const double size = width_of(points);
  for (const Plane& plane : lowest_planes(points, kBand * size))
    if (const auto table = table_on(plane, points, size)) return table;
  return std::nullopt;
}

}  // namespace

std::optional<Tabletop> find_table(std::span<const Vec3> points) {
  std::vector<Vec3> some = golden_sample(points, kLooks);
  std::erase_if(some, [](const Vec3& point) { return !std::isfinite(dot(point, point)); });
  return table_among(some);
}

std::optional<Tabletop> find_table(const SurfaceMesh& mesh) {
  if (std::ranges::all_of(mesh.shells, &SurfaceMesh::Shell::closed)) return std::nullopt;
  // A decimated table has few vertices, so points are spread by area.
  double area = 0;
  for (int t = 0; t < mesh.triangle_count(); ++t) area += norm(mesh.area_vector(t));
  std::vector<Vec3> some;
  double due = 0;
  for (int t = 0; t < mesh.triangle_count(); ++t) {
    const auto [a, b, c] = mesh.corners(t);
    for (due += norm(mesh.area_vector(t)) / area * kLooks; count_of(some) < due;)
      some.push_back(mix(a, mix(b, c, wrapped(count_of(some) * std::numbers::phi, 0, 1)),
                         std::sqrt(wrapped(count_of(some) * std::numbers::sqrt2, 0, 1))));
  }
  return table_among(some);
}

}  // namespace trueup
