#include "scan/segment/unwarp.hpp"

#include "geometry/farthest_points.hpp"
#include "geometry/small_matrix.hpp"
#include "run/parallel.hpp"
#include "scan/segment/compete.hpp"

namespace trueup::scan {
namespace {

constexpr int kLooks = 3000;
constexpr size_t kCentres = 36;
/// Shares of the size: the width of a face that shows the warp, and the reach of each centre of the field.
constexpr double kWide = 0.2;
constexpr double kReach = 0.35;
/// Holds the field at rest where no face shows it, with the weight of so many samples.
constexpr double kRest = 0.05;
/// The share of the squared misfit that the field must take off. It takes a twentieth off pure noise.
constexpr double kLeastExplained = 0.15;

class Field {
 public:
  Field(std::span<const Vec3> points, double reach) : reach_(reach), centres_(farthest_points(points, kCentres)) {}

  /// So that it moves each point onto its surface.
  void fit(std::span<const Vec3> points, std::span<const Offset> offsets) {
    NormalEquations<3 * kCentres> equations;
    for (size_t k = 0; k < points.size(); ++k) {
      std::array<double, 3 * kCentres> row{};
      for (size_t c = 0; c < kCentres; ++c) {
        const Vec3 along = weight(c, points[k]) * offsets[k].normal;
        for (int axis = 0; axis < 3; ++axis) row[3 * c + axis] = along[axis];
      }
      equations.add(row, -offsets[k].distance);
    }
    if (const auto x = equations.solve(0, kRest))
      for (size_t c = 0; c < kCentres; ++c) shifts_[c] = {(*x)[3 * c], (*x)[3 * c + 1], (*x)[3 * c + 2]};
  }

  Vec3 at(const Vec3& point) const {
    Vec3 sum;
    for (size_t c = 0; c < kCentres; ++c) sum += weight(c, point) * shifts_[c];
    return sum;
  }

 private:
  double weight(size_t c, const Vec3& point) const {
    const Vec3 way = point - centres_[c];
    return square(square(reach_) / (square(reach_) + dot(way, way)));
  }

  double reach_;
  std::vector<Vec3> centres_;
  std::array<Vec3, kCentres> shifts_;
};

}  // namespace

std::vector<Vec3> shifts_against_warp(const Regions& regions) {
  const Samples& samples = regions.samples;
  std::vector<int> wide;
  for (const Region& region : regions.all)
    if (region.surface && !region.members.empty() && share_of_size(samples, region.members) > kWide)
      wide.insert(wide.end(), region.members.begin(), region.members.end());
  std::vector<Vec3> points;
  std::vector<Offset> offsets;
  for (const int i : some_of(wide, kLooks))
    if (is_inner(regions, i)) {
      points.push_back(samples.points[i]);
      offsets.push_back(offset_from(*regions.all[regions.labels[i]].surface, points.back()));
    }
  if (2 * count_of(points) < kLooks) return {};
  Field field(points, kReach * samples.size);
  field.fit(points, offsets);
  double before = 0;
  double after = 0;
  for (size_t k = 0; k < points.size(); ++k) {
    before += square(offsets[k].distance);
    after += square(offsets[k].distance + dot(field.at(points[k]), offsets[k].normal));
  }
  if (!(after < (1 - kLeastExplained) * before)) return {};
  std::vector<Vec3> shifts(samples.points.size());
  parallel_each(samples.count(), [&](int i) { shifts[i] = field.at(samples.points[i]); });
  return shifts;
}

}  // namespace trueup::scan
