#include "scan/mesh/crust.hpp"

#include <numeric>
#include <set>

#include "geometry/delaunay.hpp"
#include "geometry/disjoint_sets.hpp"
#include "geometry/mesh_repair.hpp"

namespace trueup::scan {
namespace {

/// Two sets of tetrahedra are on different sides if this share of the smaller one's poles have their twins in the
/// other.
constexpr double kOpposed = 0.33;
/// In spacings: a triangle with a longer side spans an opening.
constexpr double kLongestSide = 6;
/// Shares of the samples that must lie on the mesh, and of its area that may span openings.
constexpr double kLeastUsed = 0.9;
constexpr double kMostUnseen = 0.03;
/// For each sample. A closed mesh has two, and a sheet that was reached from both sides has four.
constexpr double kMostTriangles = 2.1;

/// The corners of the side opposite each corner, all turning the same way as seen from outside.
constexpr std::array<std::array<int, 3>, 4> kSides{{{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}};

/// The tetrahedra with their empty balls. One more, the last, is all that lies beyond the hull.
struct Space {
  std::span<const Vec3> points;
  std::vector<Tetrahedron> tetrahedra;
  std::vector<Vec3> centres;

  explicit Space(std::span<const Vec3> of) : points(of), tetrahedra(delaunay_tetrahedra(of)) {
    for (const auto& [corners, neighbours] : tetrahedra) {
      const Vec3& origin = points[corners[0]];
      const Vec3 a = points[corners[1]] - origin;
      const Vec3 b = points[corners[2]] - origin;
      const Vec3 c = points[corners[3]] - origin;
      const Vec3 centre =
          (dot(a, a) * cross(b, c) + dot(b, b) * cross(c, a) + dot(c, c) * cross(a, b)) / (2 * dot(a, cross(b, c)));
      centres.push_back(origin + (std::isfinite(norm(centre)) ? centre : (a + b + c) / 4));
    }
  }

  int beyond() const { return count_of(tetrahedra); }
  int across(int t, int k) const {
    return tetrahedra[t].neighbours[k] == kNone ? beyond() : tetrahedra[t].neighbours[k];
  }
  std::array<int, 3> side(int t, int k) const {
    const auto& corners = tetrahedra[t].corners;
    return {corners[kSides[k][0]], corners[kSides[k][1]], corners[kSides[k][2]]};
  }
  /// Of a side on the hull; `inside` is any point within that.
  Vec3 outward(int t, int k, const Vec3& inside) const {
    const auto [a, b, c] = side(t, k);
    const Vec3 normal = normalized(cross(points[b] - points[a], points[c] - points[a]));
    return dot(normal, points[a] - inside) > 0 ? normal : -normal;
  }
};

/// By tetrahedron: for each sample that it is a pole of, the other pole.
std::vector<std::vector<int>> find_twin_poles(const Space& space) {
  struct Pole {
    int tetrahedron = kNone;
    Vec3 way;
  };
  std::vector<Pole> first(space.points.size());
  const Vec3 inside = mean_of(space.points);
  const auto each_corner = [&](const auto& visit) {
    for (int t = 0; t < space.beyond(); ++t)
      for (const int i : space.tetrahedra[t].corners) visit(i, Pole{t, space.centres[t] - space.points[i]});
  };
  each_corner([&](int i, const Pole& pole) {
    if (norm(pole.way) > norm(first[i].way)) first[i] = pole;
  });
  for (int t = 0; t < space.beyond(); ++t)
    for (int k = 0; k < 4; ++k)
      for (const int i : space.side(t, k))
        if (space.across(t, k) == space.beyond())
          first[i] = {space.beyond(),
                      space.outward(t, k, inside) + (first[i].tetrahedron == space.beyond() ? first[i].way : Vec3{})};
  std::vector<Pole> second(first.size());
  each_corner([&](int i, const Pole& pole) {
    if (dot(pole.way - second[i].way, first[i].way) < 0) second[i] = pole;
  });
  std::vector<std::vector<int>> twins(space.beyond() + 1);
  for (size_t i = 0; i < first.size(); ++i) {
    if (second[i].tetrahedron == kNone) continue;
    twins[first[i].tetrahedron].push_back(second[i].tetrahedron);
    twins[second[i].tetrahedron].push_back(first[i].tetrahedron);
  }
  return twins;
}

/// Pairs of neighbours, by how deeply their balls overlap. Across the surface they hardly do.
std::vector<std::tuple<double, int, int>> deepest_first(const Space& space) {
  const Vec3 inside = mean_of(space.points);
  std::vector<std::tuple<double, int, int>> pairs;
  for (int t = 0; t < space.beyond(); ++t)
    for (int k = 0; k < 4; ++k)
      if (const int other = space.across(t, k); other > t) {
        const Vec3& shared = space.points[space.side(t, k)[0]];
        const Vec3 way = other == space.beyond() ? space.outward(t, k, inside) : space.centres[other] - shared;
        pairs.emplace_back(-dot(normalized(space.centres[t] - shared), normalized(way)), t, other);
      }
  std::ranges::sort(pairs);
  return pairs;
}

DisjointSets find_sides(const Space& space) {
  std::vector<std::vector<int>> twins = find_twin_poles(space);
  DisjointSets sides(twins.size());
  std::set<std::pair<int, int>> opposed;
  for (const auto& [depth, a, b] : deepest_first(space)) {
    int small = sides.find(a);
    int large = sides.find(b);
    if (twins[small].size() > twins[large].size()) std::swap(small, large);
    if (small == large || opposed.contains({small, large})) continue;
    if (static_cast<double>(std::ranges::count(twins[small], large, [&](int t) { return sides.find(t); })) >
        kOpposed * count_of(twins[small])) {
      opposed.emplace(small, large);
      continue;
    }
    twins[large].insert(twins[large].end(), twins[small].begin(), twins[small].end());
    twins[small].clear();
    sides.join(small, large);
    std::swap(twins[sides.find(large)], twins[large]);
  }
  return sides;
}

bool covers(const Samples& samples, const Mesh& mesh) {
  std::vector<bool> is_used(samples.points.size());
  double area = 0;
  double unseen = 0;
  for (const auto& [a, b, c] : mesh.triangles) {
    is_used[a] = is_used[b] = is_used[c] = true;
    const Vec3 one = mesh.vertices[b] - mesh.vertices[a];
    const Vec3 other = mesh.vertices[c] - mesh.vertices[a];
    area += norm(cross(one, other));
    if (std::max({norm(one), norm(other), norm(one - other)}) >
        kLongestSide * std::max({samples.spacings[a], samples.spacings[b], samples.spacings[c]}))
      unseen += norm(cross(one, other));
  }
  const auto used = static_cast<double>(std::ranges::count(is_used, true));
  return used > kLeastUsed * samples.count() && count_of(mesh.triangles) < kMostTriangles * used &&
         unseen < kMostUnseen * area;
}

}  // namespace

std::optional<SurfaceMesh> crust_of(const Samples& samples) {
  constexpr double kRounding = 1e-12;
  const Space space(samples.points);
  DisjointSets sides = find_sides(space);
  const int outside = sides.find(space.beyond());
  Mesh mesh{samples.points, {}};
  for (int t = 0; t < space.beyond(); ++t)
    for (int k = 0; k < 4; ++k)
      if (sides.find(t) != outside && sides.find(space.across(t, k)) == outside)
        mesh.triangles.push_back(space.side(t, k));
  if (!covers(samples, mesh)) return std::nullopt;
  RepairedMesh repaired = repair_mesh(mesh, kRounding * samples.size);
  return repaired.counts.open_edges == 0 ? std::optional(std::move(repaired.mesh)) : std::nullopt;
}

}  // namespace trueup::scan
