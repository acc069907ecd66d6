#include "solve/freedom_graph.hpp"

#include <gtest/gtest.h>

#include "solve/relations.hpp"

namespace trueup::solve {
namespace {

/// Points in general position, numbered from 1 as in Langbein's figures, and as element 0 a plane.
class Figure : public testing::Test {
 protected:
  Figure() {
    model_.add({ElementType::plane, {0.3, 0.2, 0.1}, normalized({1, 2, 5})});
    for (int i = 1; i <= 7; ++i) model_.add({.origin = {std::sin(i), std::cos(2.0 * i), std::sin(3.0 * i + 1)}});
  }

  bool add_distance(int a, int b) { return graph_.add(model_, equal(distance_between(model_, a, b), 1)); }
  bool put_on_plane(int point) { return graph_.add(model_, touching(model_, 0, point)); }
  int freedom(int element) const { return graph_.freedom_of(element, FreedomGraph::position); }

  Model model_{1};
  FreedomGraph graph_;
};

TEST_F(Figure, OneReducesThreePointsToSixDegrees) {
  ASSERT_TRUE(add_distance(1, 2));
  EXPECT_EQ((std::array{freedom(1), freedom(2), freedom(3)}), (std::array{3, 2, 3}));
  ASSERT_TRUE(add_distance(1, 3));
  ASSERT_TRUE(add_distance(2, 3));
  EXPECT_EQ((std::array{freedom(1), freedom(2), freedom(3)}), (std::array{3, 2, 1}));
  EXPECT_FALSE(add_distance(1, 2));
  EXPECT_EQ(freedom(1) + freedom(2) + freedom(3), 6);
}

// The paper's p4 is 7 here, since an edge points to its later node; p5, p6 and p7 are 3, 4 and 5.
TEST_F(Figure, TwoHasThreeDependencySubGraphs) {
  for (const auto& [a, b] : {std::pair(1, 2), {3, 4}, {3, 5}, {4, 5}, {2, 7}, {3, 7}, {5, 7}})
    ASSERT_TRUE(add_distance(a, b));
  EXPECT_EQ(freedom(7), 0);
  EXPECT_EQ((std::array{graph_.freedom_behind(4), graph_.freedom_behind(5), graph_.freedom_behind(6)}),
            (std::array{7, 5, 7}));
}

TEST_F(Figure, ThreeCannotPutAFourthPointOnThePlane) {
  for (int b = 2; b <= 4; ++b)
    for (int a = 1; a < b; ++a) ASSERT_TRUE(add_distance(a, b));
  EXPECT_EQ(freedom(4), 0);
  for (int point = 1; point <= 3; ++point) ASSERT_TRUE(put_on_plane(point));
  EXPECT_FALSE(put_on_plane(4));
  int left = graph_.freedom_of(0, FreedomGraph::direction);
  for (int element = 0; element <= 4; ++element) left += freedom(element);
  EXPECT_EQ(left, 6);
}

TEST_F(Figure, RedistributesToMakeRoom) {
  // Points 6 and 7 each lose all their freedom to three others, and can still be joined.
  for (const int far : {6, 7})
    for (int near = far == 6 ? 1 : 3; near <= (far == 6 ? 3 : 5); ++near) ASSERT_TRUE(add_distance(near, far));
  EXPECT_EQ(freedom(6) + freedom(7), 0);
  EXPECT_TRUE(add_distance(6, 7));
}

}  // namespace
}  // namespace trueup::solve
