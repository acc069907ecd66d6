#include "geometry/mesh_repair.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <random>

namespace trueup {
namespace {

constexpr double kRounding = 1e-6;

using Triangle = std::array<Vec3, 3>;
using Soup = std::vector<Triangle>;

Soup operator+(Soup a, const Soup& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Soup quad(const Vec3& corner, const Vec3& u, const Vec3& v) {
  return {{corner, corner + u, corner + u + v}, {corner, corner + u + v, corner + v}};
}

Soup reversed(Soup soup) {
  for (Triangle& t : soup) std::swap(t[1], t[2]);
  return soup;
}

/// Two triangles each for the bottom, front, left, right, back and top.
Soup box(const Vec3& low = {}, const Vec3& size = {1, 1, 1}) {
  const Vec3 x{size.x, 0, 0};
  const Vec3 y{0, size.y, 0};
  const Vec3 z{0, 0, size.z};
  return quad(low, y, x) + quad(low, x, z) + quad(low, z, y) + quad(low + x, y, z) + quad(low + y, z, x) +
         quad(low + z, x, y);
}

Soup cube(double low, double side) { return box({low, low, low}, {side, side, side}); }

Soup without(Soup soup, int first, int count) {
  soup.erase(soup.begin() + first, soup.begin() + first + count);
  return soup;
}

/// Turns a profile of (radius, height) about the z axis.
Soup revolved(const std::vector<Vec2>& profile, int sides) {
  const auto at = [&](size_t i, int side) {
    const double angle = 2 * std::numbers::pi * (side % sides) / sides;
    return Vec3{profile[i].x * std::cos(angle), profile[i].x * std::sin(angle), profile[i].y};
  };
  Soup soup;
  for (size_t i = 0; i + 1 < profile.size(); ++i) {
    for (int s = 0; s < sides; ++s) {
      if (profile[i].x > 0) soup.push_back({at(i, s), at(i, s + 1), at(i + 1, s + 1)});
      if (profile[i + 1].x > 0) soup.push_back({at(i, s), at(i + 1, s + 1), at(i + 1, s)});
    }
  }
  return soup;
}

Soup dome() {
  std::vector<Vec2> profile{{1, 0}};
  for (int i = 1; i < 8; ++i)
    profile.push_back({std::cos(i * std::numbers::pi / 16), std::sin(i * std::numbers::pi / 16)});
  profile.push_back({0, 1});
  return revolved(profile, 32);
}

void expect_manifold(const SurfaceMesh& mesh) {
  std::vector<int> uses(mesh.vertices.size(), 0);
  for (int h = 0; h < 3 * mesh.triangle_count(); ++h) {
    ++uses[mesh.from(h)];
    const int twin = mesh.twins[h];
    ASSERT_NE(mesh.from(h), mesh.to(h));
    ASSERT_TRUE(twin != kNone || !mesh.shells[mesh.shell_of[h / 3]].closed);
    ASSERT_TRUE(twin == kNone || (mesh.twins[twin] == h && mesh.from(twin) == mesh.to(h)));
  }
  // Each vertex has one fan: a turn about it, from a border if it has one, meets all of its triangles.
  std::vector<int> longest(mesh.vertices.size(), 0);
  for (int start = 0; start < 3 * mesh.triangle_count(); ++start) {
    int met = 1;
    for (int h = start; (h = mesh.twins[SurfaceMesh::previous(h)]) != kNone && h != start;) ++met;
    longest[mesh.from(start)] = std::max(longest[mesh.from(start)], met);
  }
  EXPECT_EQ(longest, uses);
}

RepairedMesh repair(const Soup& soup) {
  Mesh mesh;
  for (const Triangle& t : soup) {
    const int first = static_cast<int>(mesh.vertices.size());
    mesh.vertices.insert(mesh.vertices.end(), t.begin(), t.end());
    mesh.triangles.push_back({first, first + 1, first + 2});
  }
  RepairedMesh result = repair_mesh(mesh, kRounding);
  expect_manifold(result.mesh);
  return result;
}

/// Expects closed shells with these signed volumes, which are given in rising order.
RepairedMesh expect_solids(const Soup& soup, const std::vector<double>& expected, double tolerance = 1e-5) {
  RepairedMesh result = repair(soup);
  std::vector<double> volumes(result.mesh.shells.size(), 0);
  for (int t = 0; t < result.mesh.triangle_count(); ++t) {
    volumes[result.mesh.shell_of[t]] += dot(result.mesh.corners(t)[0], result.mesh.area_vector(t)) / 3;
  }
  for (size_t s = 0; s < volumes.size(); ++s) EXPECT_EQ(volumes[s] < 0, result.mesh.shells[s].void_of != kNone);
  std::ranges::sort(volumes);
  EXPECT_EQ(result.counts.open_edges, 0);
  EXPECT_EQ(volumes.size(), expected.size());
  for (size_t s = 0; s < std::min(volumes.size(), expected.size()); ++s)
    EXPECT_NEAR(volumes[s], expected[s], tolerance);
  return result;
}

/// A unit cube whose top has a vertex at `p`, by its front edge; the front does not.
Soup cube_with_t_junction(const Vec3& p) {
  return without(box(), 10, 1) + Soup{{{{0, 0, 1}, p, {1, 1, 1}}}, {{p, {1, 0, 1}, {1, 1, 1}}}};
}

TEST(MeshRepair, OnlyWeldsACleanMesh) {
  Soup soup = box();
  soup[0][0].x = -0.0;
  const RepairedMesh result = expect_solids(soup, {1});
  EXPECT_EQ(result.mesh.vertex_count(), 8);
  EXPECT_EQ(result.counts.welded_vertices + result.counts.dropped_triangles + result.counts.flipped_triangles, 0);
  for (int t = 0; t < 12; ++t) EXPECT_EQ(result.mesh.corners(result.triangle_of_input[t]), soup[t]);
}

TEST(MeshRepair, WeldsWithAGrowingTolerance) {
  std::mt19937 random(1);
  for (const double noise : {1e-9, 1e-6, 1e-4}) {
    Soup soup = box();
    std::uniform_real_distribution<double> shift(-noise, noise);
    for (Triangle& t : soup) {
      for (Vec3& p : t) p += Vec3{shift(random), shift(random), shift(random)};
    }
    EXPECT_EQ(expect_solids(soup, {1}, 10 * noise).counts.welded_vertices, 28);
  }
}

TEST(MeshRepair, MendsTJunctions) {
  EXPECT_EQ(expect_solids(cube_with_t_junction({0.3, 0, 1}), {1}).counts.closed_holes, 0);
  Soup tiled = without(box(), 10, 2);
  for (const double x : {0.0, 0.25, 0.5, 0.75}) {
    for (const double y : {0.0, 0.5}) tiled = tiled + quad({x, y, 1}, {0.25, 0, 0}, {0, 0.5, 0});
  }
  EXPECT_EQ(expect_solids(tiled, {1}).counts.closed_holes, 0);
}

TEST(MeshRepair, FlipsCapsAway) {
  const Vec3 p{0.3, 1e-7, 1};
  const RepairedMesh result = expect_solids(cube_with_t_junction(p) + Soup{{{{0, 0, 1}, {1, 0, 1}, p}}}, {1});
  ASSERT_EQ(result.mesh.triangle_count(), 14);
  for (int t = 0; t < 14; ++t) EXPECT_GT(norm(result.mesh.area_vector(t)), 0.1);
}

TEST(MeshRepair, CollapsesEdgesShorterThanTheRounding) {
  const Vec3 p{1e-7, 1e-8, 1};
  const RepairedMesh result = expect_solids(cube_with_t_junction(p) + Soup{{{{0, 0, 1}, {1, 0, 1}, p}}}, {1});
  EXPECT_EQ(result.mesh.vertex_count(), 8);
  EXPECT_EQ(result.counts.dropped_triangles, 2);
}

TEST(MeshRepair, DropsDegenerateAndDoubledTriangles) {
  const Soup point_and_line{{{{0, 0, 0}, {0, 0, 0}, {1, 1, 1}}}, {{{5, 0, 0}, {6, 0, 0}, {7, 0, 0}}}};
  const Soup some = without(box(), 0, 7);
  for (const Soup& extra : {point_and_line, some, reversed(some), some + some, box(), reversed(box())}) {
    const RepairedMesh result = expect_solids(box() + extra, {1});
    EXPECT_EQ(result.counts.dropped_triangles, std::ssize(extra));
    EXPECT_EQ(result.triangle_of_input.back(), kNone);
  }
  EXPECT_EQ(repair(point_and_line).mesh.triangle_count(), 0);
  EXPECT_EQ(repair({}).mesh.triangle_count(), 0);
}

TEST(MeshRepair, DropsFinsFlapsAndFlatShells) {
  const Soup outside = quad({0, 0, 0}, {1, 0, 0}, {0, -1, -1});
  const Soup inside = quad({0, 0, 0}, {1, 0, 0}, {0, 0.5, 0.5});
  const Soup flap{{{{0, 0, 0}, {1, 0, 0}, {0.5, -0.01, -0.01}}}};
  const Soup flat = quad({5, 0, 0}, {1, 0, 0}, {0, 1, 0}) + quad({6, 0, 0}, {-1, 0, 0}, {0, 1, 0});
  for (const Soup& extra : {outside + reversed(outside), inside + reversed(inside), flap, reversed(flap), flat}) {
    EXPECT_EQ(expect_solids(extra + box(), {1}).mesh.triangle_count(), 12);
  }
}

TEST(MeshRepair, TurnsTrianglesOutward) {
  EXPECT_EQ(expect_solids(reversed(box()), {1}).counts.flipped_triangles, 12);
  EXPECT_EQ(expect_solids(reversed(without(box(), 3, 9)) + without(box(), 0, 3), {1}).counts.flipped_triangles, 3);
}

TEST(MeshRepair, CutsAtOneWrongEdgeRatherThanTurnWhatLiesBeyond) {
  constexpr int kPieces = 40;
  const auto on_band = [](int piece, double side) {
    if (piece == kPieces) std::tie(piece, side) = std::pair(0, -side);
    const double angle = 2 * std::numbers::pi * piece / kPieces;
    const double radius = 5 + side * std::cos(angle / 2);
    return Vec3{radius * std::cos(angle), radius * std::sin(angle), side * std::sin(angle / 2)};
  };
  Soup twisted;
  for (int i = 0; i < kPieces; ++i)
    twisted = twisted + Soup{{{on_band(i, -1), on_band(i + 1, -1), on_band(i + 1, 1)}},
                             {{on_band(i, -1), on_band(i + 1, 1), on_band(i, 1)}}};
  const RepairedMesh result = repair(twisted);
  EXPECT_EQ(result.counts.flipped_triangles, 0);
  EXPECT_EQ(result.counts.dropped_triangles, 0);
}

TEST(MeshRepair, KeepsTouchingBodiesApart) {
  Soup mirrored = reversed(box());  // It cuts the shared face along the other diagonal.
  for (Triangle& t : mirrored) {
    for (Vec3& p : t) p = {p.x + 1, 1 - p.y, p.z};
  }
  for (const Soup& other : {box({1, 1, 1}), box({1, 1, 0}), box({1, 0, 0}), box({0.5, 0.5, 0.5}), mirrored}) {
    EXPECT_EQ(expect_solids(box() + other, {1, 1}).mesh.vertex_count(), 16);
    expect_solids(reversed(box() + other), {1, 1});
  }
  Soup block;
  for (int i = 0; i < 27; ++i) block = block + box({i % 3 * 1.0, std::floor(i % 9 / 3.0), std::floor(i / 9.0)});
  expect_solids(block, std::vector<double>(27, 1));
}

TEST(MeshRepair, NestsShellsByContainment) {
  const RepairedMesh result = expect_solids(cube(2, 1) + cube(1, 3) + reversed(cube(0, 5)), {-27, 1, 125});
  EXPECT_EQ(result.mesh.shells[1].void_of, 2);
  expect_solids(cube(0, 5) + reversed(box({0, 1, 1})), {-1, 125});
  expect_solids(cube(0, 5) + box({0, 1, 1}), {1, 125});
}

TEST(MeshRepair, ABodyInABoreOrAcrossItIsNoVoid) {
  const Soup ring = revolved({{1, 0}, {9, 0}, {9, 3}, {1, 3}, {1, 0}}, 4);
  expect_solids(ring + box({-0.25, -0.25, 1}, {0.5, 0.5, 1}), {0.25, 480});
  expect_solids(ring + box({-5, -0.25, 1}, {10, 0.5, 1}), {5, 480});
}

TEST(MeshRepair, ClosesAnyOneOrTwoMissingTriangles) {
  for (int a = 0; a < 12; ++a) {
    EXPECT_EQ(expect_solids(without(box(), a, 1), {1}).counts.closed_holes, 1);
    for (int b = 0; b < a; ++b) {
      SCOPED_TRACE(testing::Message() << a << " and " << b);
      if (a / 2 != b / 2) expect_solids(without(without(box(), a, 1), b, 1), {1});
    }
  }
}

TEST(MeshRepair, LeavesOpeningsOpen) {
  EXPECT_EQ(repair(without(box(), 10, 2)).counts.open_edges, 4);
  EXPECT_EQ(repair(without(box({}, {1, 1, 50}), 10, 2)).counts.open_edges, 4);
  EXPECT_EQ(repair(dome()).counts.open_edges, 32);
  EXPECT_EQ(repair(revolved({{1, 0}, {1, 100}}, 12)).counts.open_edges, 24);
  EXPECT_EQ(repair(without(box(), 1, 11)).counts.open_edges, 3);
  EXPECT_EQ(repair(dome() + reversed(dome())).counts.open_edges, 32);
}

TEST(MeshRepair, AnyTangleBecomesAManifold) {
  std::mt19937 random(1);
  const auto coordinate = [&] { return static_cast<double>(random() % 3) + (random() % 8 == 0 ? kRounding : 0); };
  for (int trial = 0; trial < 2000; ++trial) {
    Soup soup(1 + random() % 60);
    for (Triangle& t : soup) {
      for (Vec3& p : t) p = {coordinate(), coordinate(), trial % 2 == 0 ? 0 : coordinate()};
    }
    repair(soup);
  }
}

}  // namespace
}  // namespace trueup
