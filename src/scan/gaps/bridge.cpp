#include "scan/gaps/bridge.hpp"

#include <map>
#include <numeric>
#include <set>

#include "geometry/disjoint_sets.hpp"
#include "geometry/point_index.hpp"
#include "geometry/vector_tools.hpp"
#include "scan/mesh/fill_loop.hpp"

namespace trueup::scan {
namespace {

/// In spacings: the longest edge that a bridge keeps, and the widest slit between two rims.
constexpr double kLongestSpan = 2.5;
constexpr double kWidestSlit = 7;

/// Halves the long edges inside a bridge, so that it can follow the surfaces about it.
void refine(std::vector<Vec3>& vertices, std::vector<Triangle>& triangles, double longest) {
  constexpr size_t kMostTriangles = 20'000;
  std::map<std::pair<int, int>, int> owners;
  std::set<std::tuple<double, int, int>> long_edges;
  const auto enter = [&](int t) {
    for (int k = 0; k < 3; ++k) {
      const int a = triangles[t][k];
      const int b = triangles[t][(k + 1) % 3];
      owners[{a, b}] = t;
      if (const double length = norm(vertices[a] - vertices[b]); length > longest && a < b)
        long_edges.emplace(-length, a, b);
    }
  };
  for (int t = 0; t < count_of(triangles); ++t) enter(t);
  while (!long_edges.empty() && triangles.size() < kMostTriangles) {
    const auto [length, a, b] = long_edges.extract(long_edges.begin()).value();
    if (!owners.contains({a, b}) || !owners.contains({b, a})) continue;
    // Beside a longer edge of the rim, halving would never end.
    const auto has_longer = [&, own = -length](int t) {
      return std::ranges::any_of(std::array{0, 1, 2}, [&](int k) {
        return norm(vertices[triangles[t][k]] - vertices[triangles[t][(k + 1) % 3]]) > own;
      });
    };
    if (has_longer(owners[{a, b}]) || has_longer(owners[{b, a}])) continue;
    vertices.push_back(mix(vertices[a], vertices[b], 0.5));
    for (const auto& [from, to] : {std::pair{a, b}, {b, a}}) {
      const int t = owners.extract({from, to}).mapped();
      triangles.push_back(triangles[t]);
      std::ranges::replace(triangles[t], to, count_of(vertices) - 1);
      std::ranges::replace(triangles.back(), from, count_of(vertices) - 1);
      enter(t);
      enter(count_of(triangles) - 1);
    }
  }
}

/// A place on a rim.
struct RimPoint {
  int vertex = 0;
  int rim = 0;
  Vec3 place;
  Vec3 normal;
  Vec3 outward;
};

/// Across a square edge one of them may look straight at the other, which then looks past it.
bool face_each_other(const RimPoint& a, const RimPoint& b, double spacing) {
  constexpr double kLeastEach = -0.4;
  constexpr double kStricterPerSpacing = 0.15;
  constexpr double kLeastBoth = 0.8;
  constexpr double kOpposite = -0.6;
  const double width = norm(b.place - a.place) / spacing;
  const Vec3 way = normalized(b.place - a.place);
  const double forth = dot(a.outward, way);
  const double back = -dot(b.outward, way);
  return width < kWidestSlit && std::min(forth, back) > kLeastEach + kStricterPerSpacing * width &&
         forth + back > kLeastBoth && dot(a.normal, b.normal) > kOpposite;
}

/// Pairs of rim points that face each other across a slit, the nearest first.
std::vector<std::pair<int, int>> find_crossings(std::span<const RimPoint> rim_points, double spacing) {
  constexpr int kNear = 32;
  std::vector<Vec3> places;
  places.reserve(rim_points.size());
  for (const RimPoint& rim_point : rim_points) places.push_back(rim_point.place);
  const PointIndex index(places);
  std::vector<std::pair<int, int>> pairs;
  for (int a = 0; a < count_of(rim_points); ++a) {
    std::array<int, kNear> buffer{};
    for (const int b : index.nearest(places[a], buffer))
      if (face_each_other(rim_points[a], rim_points[b], spacing)) pairs.emplace_back(std::minmax(a, b));
  }
  sort_unique(pairs);
  std::ranges::stable_sort(pairs, {}, [&](const auto& pair) { return norm(places[pair.first] - places[pair.second]); });
  return pairs;
}

/// Cuts a rim across its slits, or else ears would eat their way along one side. The pieces are of places on the rim.
std::vector<std::vector<int>> cut_across(const Front& front, const Rim& rim, double spacing,
                                         const std::function<bool(int, int)>& joins) {
  constexpr int kFewestBetween = 3;
  std::vector<RimPoint> rim_points;
  for (const int v : rim) {
    const Vec3 along = front.at(front.after(v)) - front.at(front.before(v));
    rim_points.push_back({v, 0, front.at(v), front.normal(v), normalized(cross(along, front.normal(v)))});
  }
  std::vector<std::vector<int>> pieces(1, std::vector<int>(rim.size()));
  std::iota(pieces[0].begin(), pieces[0].end(), 0);
  std::vector<int> piece_of(rim.size());
  for (const auto& [a, b] : find_crossings(rim_points, spacing)) {
    if (piece_of[a] == kNone || piece_of[a] != piece_of[b]) continue;
    std::vector<int>& whole = pieces[piece_of[a]];
    const auto first = std::ranges::lower_bound(whole, a);
    const auto last = std::ranges::lower_bound(whole, b);
    if (std::min(last - first, std::ssize(whole) - (last - first)) < kFewestBetween || !joins(a, b)) continue;
    std::vector<int> inner(first, last + 1);
    whole.erase(first + 1, last);
    for (const int k : inner) piece_of[k] = piece_of[k] == kNone ? kNone : count_of(pieces);
    piece_of[a] = piece_of[b] = kNone;
    pieces.push_back(std::move(inner));
  }
  return pieces;
}

}  // namespace

void join_facing_rims(Front& front, double spacing) {
  const std::vector<Rim> rims = front.rims();
  if (rims.size() < 2) return;
  std::vector<RimPoint> rim_points;
  for (int r = 0; r < count_of(rims); ++r)
    for (const int v : rims[r]) {
      const Vec3& end = front.at(front.after(v));
      const Vec3 normal = normalized(front.normal(v) + front.normal(front.after(v)));
      rim_points.push_back({v, r, mix(front.at(v), end, 0.5), normal, normalized(cross(end - front.at(v), normal))});
    }
  DisjointSets joined(count_of(rims));
  std::vector<bool> used(rim_points.size());
  for (const auto& [a, b] : find_crossings(rim_points, spacing)) {
    const int one = rim_points[a].vertex;
    const int other = rim_points[b].vertex;
    if (used[a] || used[b] || joined.find(rim_points[a].rim) == joined.find(rim_points[b].rim) ||
        front.are_joined(one, front.after(other)) || front.are_joined(other, front.after(one)) ||
        front.are_joined(front.after(one), front.after(other)))
      continue;
    front.join(one, other);
    joined.join(rim_points[a].rim, rim_points[b].rim);
    used[a] = used[b] = true;
  }
}

void bridge(Front& front, const Rim& rim, double spacing) {
  std::vector<Vec3> points = front.points_of(rim);
  std::vector<Vec3> normals;
  for (const int v : rim) normals.push_back(front.normal(v));
  std::set<std::pair<int, int>> edges;
  const auto joins = [&](int a, int b) {
    return !front.are_joined(rim[a], rim[b]) && edges.insert(std::minmax(a, b)).second;
  };
  std::vector<Triangle> triangles;
  for (std::vector<int>& loop : cut_across(front, rim, spacing, joins)) {
    std::ranges::reverse(loop);
    const std::vector<int> rest =
        fill_loop(std::move(loop), {points, [&](int k) { return normals[k]; }, joins}, INFINITY, triangles);
    if (rest.empty()) continue;
    Vec3 centre;
    for (size_t k = 0; k < rest.size(); ++k) {
      centre += points[rest[k]] / count_of(rest);
      triangles.push_back({rest[k], rest[(k + 1) % rest.size()], count_of(points)});
    }
    points.push_back(centre);
  }
  refine(points, triangles, kLongestSpan * spacing);
  for (Triangle& triangle : triangles)
    for (int& k : triangle) k = k < count_of(rim) ? rim[k] : k - count_of(rim) + front.mesh().vertex_count();
  front.fill(rim, triangles, std::span(points).subspan(rim.size()));
}

}  // namespace trueup::scan
