#include "scan/mesh/fill_loop.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <set>

#include "geometry/vector_tools.hpp"

namespace trueup::test {
namespace {

/// A hole in the plane z = 0.
struct FlatHole {
  std::vector<Vec3> points;
  std::set<std::pair<int, int>> edges;
  std::vector<scan::Triangle> triangles;

  std::vector<int> fill(double longest) {
    std::vector<int> loop(points.size());
    std::iota(loop.begin(), loop.end(), 0);
    const scan::Hole rim{points,
                         [](int) {
                           return Vec3{0, 0, 1};
                         },
                         [&](int a, int b) { return edges.insert(std::minmax(a, b)).second; }};
    return fill_loop(loop, rim, longest, triangles);
  }

  /// Those that are folded over count as much as the others.
  double covered_area() const {
    double area = 0;
    for (const auto& [a, b, c] : triangles) area += norm(cross(points[b] - points[a], points[c] - points[a])) / 2;
    return area;
  }
};

TEST(FillLoop, CutsAlongTheShorterDiagonal) {
  FlatHole kite{{{-3, 0, 0}, {0, -1, 0}, {3, 0, 0}, {0, 1, 0}}};
  EXPECT_TRUE(kite.fill(INFINITY).empty());
  EXPECT_EQ(kite.triangles.size(), 2);
  EXPECT_EQ(kite.edges, (std::set{std::pair{1, 3}}));
}

TEST(FillLoop, NeverDoublesAnEdgeOfTheMesh) {
  FlatHole kite{{{-3, 0, 0}, {0, -1, 0}, {3, 0, 0}, {0, 1, 0}}, {{1, 3}}};
  EXPECT_TRUE(kite.fill(INFINITY).empty());
  EXPECT_TRUE(kite.edges.contains({0, 2}));
  EXPECT_DOUBLE_EQ(kite.covered_area(), 6);
}

TEST(FillLoop, CoversAnLWithoutFoldingOverItsInnerCorner) {
  FlatHole ell{{{0, 0, 0}, {2, 0, 0}, {2, 1, 0}, {1, 1, 0}, {1, 2, 0}, {0, 2, 0}}};
  EXPECT_TRUE(ell.fill(INFINITY).empty());
  EXPECT_EQ(ell.triangles.size(), 4);
  EXPECT_DOUBLE_EQ(ell.covered_area(), 3);
}

TEST(FillLoop, ClosesASlitAndLeavesTheWideHoleAtItsEnd) {
  FlatHole keyhole{{{0, 0, 0}, {10, 0, 0}, {10, 4.5, 0}, {14, 5, 0}, {10, 5.5, 0}, {10, 10, 0}, {0, 10, 0}}};
  EXPECT_EQ(keyhole.fill(2), (std::vector{0, 1, 2, 4, 5, 6}));
  EXPECT_EQ(keyhole.triangles, (std::vector{scan::Triangle{2, 3, 4}}));
}

}  // namespace
}  // namespace trueup::test
