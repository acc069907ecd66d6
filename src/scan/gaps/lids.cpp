#include "scan/gaps/lids.hpp"

#include "prepare/table.hpp"
#include "scan/gaps/advance.hpp"

namespace trueup::scan {
namespace {

/// In spacings: how far most of a rim may lie from its lid, and the least width of one.
constexpr double kLidFlatness = 2;
constexpr double kNarrowestLid = 1.2;

bool lies_in(const Plane& plane, std::span<const Vec3> points, double spacing) {
  return 10 * std::ranges::count_if(
                  points, [&](const Vec3& point) { return distance_to(plane, point) < kLidFlatness * spacing; }) >=
         9 * count_of(points);
}

double reach_at_table(const Samples& samples) { return std::max(2 * samples.spacing, kFoot * samples.size); }

/// Its normal points out of the material.
std::optional<Plane> lid_for(const Front& front, const Rim& rim, const Regions& regions, std::span<const int> labels,
                             const std::optional<Plane>& table) {
  constexpr double kSteep = 0.75;
  constexpr double kAlong = 0.95;
  const double spacing = regions.samples.spacing;
  const Vec3 area = front.area_vector(rim);
  if (2 * norm(area) < kNarrowestLid * square(spacing) * count_of(rim)) return std::nullopt;
  const std::vector<Vec3> points = front.points_of(rim);
  Plane lid{mean_of<Vec3>(points), normalized(area)};
  std::vector<int> walls;
  for (const int v : rim) walls.push_back(labels[v]);
  sort_unique(walls);
  for (const Vec3& direction : regions.hints_from(std::move(walls)).directions)
    if (const double cosine = dot(direction, lid.axis); std::abs(cosine) > kAlong) {
      lid.axis = cosine > 0 ? direction : -direction;
      break;
    }
  if (table && dot(table->axis, lid.axis) < -kAlong && lies_in(*table, points, reach_at_table(regions.samples)))
    return Plane{table->origin, -table->axis};
  double cosines = 0;
  for (const int v : rim) cosines += std::abs(dot(front.normal(v), lid.axis));
  return cosines < kSteep * count_of(rim) && lies_in(lid, points, spacing) ? std::optional(lid) : std::nullopt;
}

/// Keeps a lid within its rim, as seen along its normal.
class Outline {
 public:
  Outline(const Plane& plane, std::span<const Vec3> points) : frame_(Frame::about(plane.origin, plane.axis)) {
    for (const Vec3& point : points) corners_.push_back(frame_.local(point));
  }

  bool operator()(const Vec3& /*from*/, const Vec3& to) const {
    const Vec3 p = frame_.local(to);
    bool inside = false;
    for (const Vec3* a = &corners_.back(); const Vec3& b : corners_) {
      if ((a->y > p.y) != (b.y > p.y) && p.x < mix(a->x, b.x, (p.y - a->y) / (b.y - a->y))) inside = !inside;
      a = &b;
    }
    return inside;
  }

 private:
  Frame frame_;
  std::vector<Vec3> corners_;
};

}  // namespace

int add_lids(Front& front, Regions& regions, std::vector<int>& labels, const std::optional<Plane>& table) {
  const double spacing = regions.samples.spacing;
  std::vector<Rim> rims = front.rims();
  std::ranges::stable_sort(rims, std::greater{}, [&](const Rim& rim) { return norm(front.area_vector(rim)); });
  std::vector<Extension> lids;
  std::vector<int> lid_at(labels.size(), kNone);
  for (const Rim& rim : rims) {
    const std::vector<Vec3> points = front.points_of(rim);
    // A rim that runs the other way within a lid is a hole through it.
    auto lid = std::ranges::find_if(lids, [&](const Extension& known) {
      const auto& plane = std::get<Plane>(known.surface);
      return dot(plane.axis, front.area_vector(rim)) < 0 && known.may_step(points[0], points[0]) &&
             lies_in(plane, points, reach_at_table(regions.samples));
    });
    if (lid == lids.end()) {
      const std::optional<Plane> plane = lid_for(front, rim, regions, labels, table);
      if (!plane) continue;
      lid = lids.insert(lid, {regions.add(*plane, {}), *plane, 1, Outline(*plane, points)});
    }
    for (const int v : rim) lid_at[v] = static_cast<int>(lid - lids.begin());
  }
  advance(front, lids, std::move(lid_at), spacing, labels);
  return count_of(lids);
}

}  // namespace trueup::scan
