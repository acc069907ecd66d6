#include "scan/segment/regions.hpp"

#include <numeric>
#include <utility>

#include "geometry/runs.hpp"

namespace trueup::scan {
namespace {

/// Beside an edge a normal leans to the other face, by up to half the angle between them.
constexpr double kWidestLean = 55 * kDegree;
constexpr double kUsualLean = 25 * kDegree;
/// In spacings: how far a rounded edge's samples lie from where it would be if it were sharp and square.
constexpr double kEdgeReach = 2;
constexpr double kLeastCrossing = 8 * kDegree;
constexpr size_t kMostHinting = 5;

}  // namespace

double Regions::cost(int i, const Primitive& surface) const {
  static const double most_lean = square(std::sin(kWidestLean));
  static const double usual_lean = square(std::sin(kUsualLean));
  const auto [distance, normal] = offset_from(surface, samples.points[i]);
  const double lean = 1 - square(dot(normal, samples.normals[i]));
  const double miss = square(distance / noise.scatter);
  if (!(miss < square(kInlier)) || (lean > most_lean && noise.rounding > 0)) return kUnexplained;
  // A slight lean tells tangent faces apart; a large one says little more, as edges cause it too.
  const double slight = 3 * lean / (lean + square(3 * noise.tilt));
  return std::min(miss + slight + lean / usual_lean, kUnexplained - 0.01);
}

double Regions::shared_error(int region) const {
  constexpr int kLooks = 2000;
  const auto error = [&](int i) { return offset_from(*all[region].surface, samples.points[i]).distance; };
  double products = 0;
  int count = 0;
  for (const int i : some_of(all[region].members, kLooks))
    for (const double own = error(i); const int j : samples.around(i))
      if (const double other = error(j);
          labels[j] == region && std::max(std::abs(own), std::abs(other)) < noise.limit()) {
        products += own * other;
        ++count;
      }
  return std::sqrt(std::max(0.0, products) / std::max(count, 1));
}

std::vector<int> Regions::about(int i, int ignored) const {
  std::vector<int> found;
  const auto note = [&](int j) {
    if (const int r = labels[j]; r != ignored && has_surface(r) && std::ranges::find(found, r) == found.end())
      found.push_back(r);
  };
  for (const int j : samples.around(i)) {
    note(j);
    for (const int k : samples.around(j)) note(k);
  }
  return found;
}

double Regions::depth_in_edge(int i, std::span<const int> regions) const {
  const double spacing = samples.spacings[i];
  double depth = INFINITY;
  for (size_t a = 0; a < regions.size(); ++a) {
    const Offset one = offset_from(*all[regions[a]].surface, samples.points[i]);
    if (std::abs(one.distance) < noise.limit()) depth = std::min(depth, std::abs(one.distance));
    for (size_t b = 0; b < a; ++b) {
      const Offset other = offset_from(*all[regions[b]].surface, samples.points[i]);
      const double cosine = dot(one.normal, other.normal);
      const double sines = 1 - square(cosine);
      const double to_edge = square(one.distance) + square(other.distance) - 2 * cosine * one.distance * other.distance;
      if (sines > square(kLeastCrossing) && to_edge < square(kEdgeReach * spacing) * std::sqrt(sines))
        depth = std::min({depth, std::abs(one.distance), std::abs(other.distance)});
    }
  }
  return depth / spacing;
}

Hints Regions::hints_from(std::vector<int> regions) const {
  constexpr double kClearAngle = 0.15;
  std::erase_if(regions, [&](int r) { return !has_surface(r); });
  std::ranges::stable_sort(regions, std::greater{}, [&](int r) { return all[r].members.size(); });
  regions.resize(std::min(regions.size(), kMostHinting));
  Hints hints;
  for (const int r : regions) {
    if (const auto axis = axis_of(*all[r].surface)) hints.add(*axis, samples.spacing / 2);
    if (const auto* plane = std::get_if<Plane>(&*all[r].surface)) hints.add(hints.planes.emplace_back(*plane).axis);
  }
  const std::vector<Vec3> own = hints.directions;
  for (size_t a = 0; a < std::min<size_t>(own.size(), 3); ++a)
    for (size_t b = 0; b < a; ++b)
      if (const Vec3 along = cross(own[a], own[b]); norm(along) > kClearAngle) hints.add(normalized(along));
  for (const Axis& axis : main_axes) hints.add(axis, samples.spacing / 2);
  return hints;
}

int Regions::add(std::optional<Primitive> surface, std::vector<int> members) {
  for (const int i : members) labels[i] = count();
  all.push_back({surface, std::move(members)});
  return count() - 1;
}

void Regions::release(int region) {
  for (const int i : all[region].members)
    if (labels[i] == region) labels[i] = kNone;
  all[region].members.clear();
}

void Regions::merge(int from, int into, const Primitive& surface) {
  all[into].surface = surface;
  all[into].chosen = {};
  all[into].is_settled = false;
  for (const int i : std::exchange(all[from].members, {})) {
    labels[i] = into;
    all[into].members.push_back(i);
  }
}

void Regions::collect() {
  std::vector<std::vector<int>> members = group_indices(labels, count());
  for (int r = 0; r < count(); ++r) all[r].members = std::move(members[r]);
}

std::vector<std::map<int, int>> Regions::neighbours() const {
  const auto by_run = map_runs(samples.count(), [&](const Run& run) {
    std::map<std::pair<int, int>, int> links;
    for (int i = run.begin; i < run.end; ++i) {
      const int own = labels[i];
      int before = own;
      for (const int j : samples.around(i)) {
        const int other = labels[j];
        if (other == own || other == kNone) continue;
        // A sample between two regions makes them neighbours.
        if (const int from = own != kNone ? own : std::exchange(before, other); from != kNone && from != other)
          ++links[{from, other}];
      }
    }
    return links;
  });
  std::vector<std::map<int, int>> found(all.size());
  for (const auto& links : by_run)
    for (const auto& [ends, number] : links) {
      found[ends.first][ends.second] += number;
      found[ends.second][ends.first] += number;
    }
  return found;
}

std::vector<int> Regions::smallest_first() const {
  std::vector<int> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](int r) { return all[r].members.empty() || !all[r].surface; });
  std::ranges::stable_sort(order, {}, [&](int r) { return all[r].members.size(); });
  return order;
}

}  // namespace trueup::scan
