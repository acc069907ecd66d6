#include <gtest/gtest.h>

#include "geometry/primitive_ops.hpp"
#include "solve/equations.hpp"
#include "solve/relations.hpp"
#include "support/point_sets.hpp"
#include "trueup/error.hpp"

namespace trueup::test {
namespace {

constexpr Vec3 kX{1, 0, 0};
constexpr Vec3 kY{0, 1, 0};
constexpr Vec3 kZ{0, 0, 1};

Fit fit_block(const std::string& text, double noise = 0.02) {
  PointSet points(noise);
  points.add("a", Plane{{}, kZ}, 10).add("b", Plane{{0, 0, 5}, kZ}, 10).add("c", Plane{{0, 0, 12}, kZ}, 10);
  points.add("x", Plane{{10, 0, 6}, kX}, 6).add("y", Plane{{0, 10, 6}, kY}, 6);
  points.add("u", Cylinder{{-5, 0, 6}, kZ, 2}, 5).add("v", Cylinder{{5, 0, 6}, kZ, 2}, 5);
  points.add("p", Sphere{{}, 1}, kPi).add("q", Sphere{{3, 0, 0}, 1}, kPi).add("r", Sphere{{3, 4, 0}, 1}, kPi);
  return fit(points.patches(), {text + "\nplane a b c x y\ncylinder u v\nsphere p q r"});
}

void expect_verdicts(const std::string& text, const std::string& statuses, const std::vector<int>& last_conflict = {}) {
  for (const double noise : {0.0, 0.02, 0.2}) {
    const Fit result = fit_block(text, noise);
    EXPECT_TRUE(result.converged) << text;
    ASSERT_EQ(statuses_of(result.constraints), statuses) << text << "\nat noise " << noise;
    if (const size_t last = statuses.rfind('r'); last != std::string::npos) {
      EXPECT_EQ(result.constraints[last].conflicts_with, last_conflict) << text;
    }
  }
}

TEST(Solvability, TellsImpliedFromEnforced) {
  expect_verdicts("parallel a b\nparallel b c\nparallel a c\nperpendicular a x\nperpendicular c x", "eeiei");
  expect_verdicts("distance a b = 5\ndistance b c = 7\ndistance a c = 12\nparallel a c", "eeii");
  expect_verdicts("perpendicular u a\nperpendicular v a\nparallel u v\ndistance u v = 10", "eeie");
  expect_verdicts("radius u = 2\nradius u <= 3\nequal radius u v\nradius v = 2 +- 0.1", "eiei");
  expect_verdicts("radius u >= 1.5\nradius u >= 1", "ei");
}

TEST(Solvability, NamesTheSmallestConflict) {
  expect_verdicts("parallel a b\nperpendicular a x\nparallel b c\nperpendicular a c", "eeer", {0, 2});
  expect_verdicts("parallel a b\nparallel b c\nparallel a c\nangle a c = 10", "eeir", {2});
  expect_verdicts("distance a b = 5\nradius u = 2\ndistance b c = 7\ndistance a c = 12.001\nradius v = 2", "eeere",
                  {0, 2});
  expect_verdicts("perpendicular a x\nparallel a x\nperpendicular x y", "ere", {0});
  expect_verdicts("radius u = 2\nradius v = 2.1\nequal radius u v", "eer", {0, 1});
  expect_verdicts("distance u v = 10\ncoaxial u v\nradius u = 2", "ere", {0});
}

TEST(Solvability, FindsConflictsThatRankDoesNotShow) {
  expect_verdicts("distance p q = 3\ndistance q r = 4\ndistance p r = 8\nradius p = 1", "eere", {0, 1});
  expect_verdicts("radius u >= 3\nparallel a b\nradius u <= 2.5", "eer", {0});
  expect_verdicts("radius u = 2 +- 0.1\nequal radius u v\nradius v = 3\nradius u = 2.05", "eere", {0, 1});
  expect_verdicts("radius u + radius v = -1", "r");
}

TEST(Solvability, ObeysPriorityOverTheData) {
  expect_verdicts("parallel a x\nperpendicular a x", "er", {0});
  expect_verdicts("angle a b = 40\nparallel b c\nparallel a c", "eer", {0, 1});
}

TEST(Solvability, CountsTheFreedomLeft) {
  EXPECT_EQ(fit_block("").degrees_of_freedom, 5 * 3 + 2 * 5 + 3 * 4);
  EXPECT_EQ(fit_block("perpendicular a x y\nparallel a b c\nparallel b c").degrees_of_freedom, 37 - 3 - 4);
}

TEST(Language, HasAuxiliaryObjects) {
  const Fit result = fit_block(R"(auxiliary direction up
auxiliary length pitch
auxiliary angle corner
auxiliary point middle
auxiliary line row
auxiliary plane wall
auxiliary cylinder ring
perpendicular a up
parallel up u v
distance p q = 3 * pitch
distance q r = 4 pitch
angle x y = corner
angle a x = corner
average middle p q r
on p row
on q row
on u wall
on v wall
on u ring
on v ring
radius ring = 13)");
  EXPECT_EQ(statuses_of(result.constraints), std::string(14, 'e'));
  const auto centre = [&](const char* name) { return shape_of<Sphere>(result, name).origin; };
  const double pitch = shape_of<Length>(result, "pitch").value;
  EXPECT_NEAR(pitch, 1, 0.01);
  EXPECT_NEAR(norm(centre("q") - centre("r")), 4 * pitch, 1e-8);
  EXPECT_NEAR(shape_of<Angle>(result, "corner").value, kPi / 2, 0.01);
  EXPECT_LT(norm(3 * shape_of<Point>(result, "middle").origin - centre("p") - centre("q") - centre("r")), 1e-8);
  const auto& row = shape_of<Line>(result, "row");
  EXPECT_LT((Axis{row.origin, row.axis}.distance(centre("q"))), 1e-8);
  EXPECT_LT(distance_to(shape_of<Cylinder>(result, "ring"), shape_of<Cylinder>(result, "v").origin), 1e-8);
  EXPECT_LT(result.rms, 1.01 * result.rms_before);
}

TEST(Language, TakesUnitsPlacesAndLooseSpelling) {
  const Fit result =
      fit_block("  DIAMETER u=5/32in # a comment\r\naxis \"a\" = 0 0 -1\nposition p = 3 -2,5 5\nangle x y = 89.5°");
  EXPECT_EQ(result.constraints[0].text, "DIAMETER u=5/32in");
  EXPECT_NEAR(shape_of<Cylinder>(result, "u").radius, 25.4 * 5 / 64, 1e-9);
  EXPECT_NEAR(std::abs(shape_of<Plane>(result, "a").axis.z), 1, 1e-12);
  EXPECT_LT(norm(shape_of<Sphere>(result, "p").origin - Vec3{3, -2.5, 5}), 1e-9);
}

TEST(Language, PointsAtMistakes) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"\nparalel a b", "line 2, column 1: 'paralel' is not a known word; did you mean 'parallel'?"},
      {"parallel a  bb", "line 1, column 13: nothing is called 'bb'; did you mean 'b'?"},
      {"radius a = 3", "line 1, column 8: 'a' is of type plane"},
      {"radius u = ", "line 1, column 11: expected a number or a size"},
      {"radius u = -2", "'radius' cannot be -2"},
      {"radius u 4", "column 10: expected '=', '<=' or '>=', not '4'"},
      {"parallel a", "expected 2 names after 'parallel'"},
      {"radus u = 2", "did you mean 'radius'?"},
      {"equal radus u v", "did you mean 'radius'?"},
      {"auxiliary pont k", "did you mean 'point'?"},
      {"auxiliary point a", "'a' is taken"},
      {"plane aa", "no patch is called 'aa'; did you mean 'a'?"},
      {"cone a", "'a' has another type in line 1"},
      {"radius u = angle a x", "a length is compared with an angle"},
      {"radius u = 2 deg", "a length is given in mm or in"},
      {"parallel a \"b", "a quote is never closed"},
      {"circle u", "a circle needs points with only x and y"}};
  for (const auto& [text, message] : cases) {
    try {
      fit_block(text);
      ADD_FAILURE() << text;
    } catch (const InputError& error) {
      EXPECT_NE(std::string(error.what()).find(message), std::string::npos) << text << " -> " << error.what();
    }
  }
}

TEST(Planar, FitsLinesAndCircles) {
  std::vector<Patch> patches{{"upper", 2}, {"lower", 2}, {"end", 2}, {"hole", 2}};
  for (int i = 0; i < 50; ++i) {
    const double ripple = 0.01 * std::sin(i * i);
    const double angle = kPi * (i / 49.0 - 0.5);
    const auto add = [&](int patch, double x, double y) {
      patches[patch].coordinates.insert(patches[patch].coordinates.end(), {x, y});
    };
    add(0, -0.2 * i, 3 + ripple);
    add(1, -0.2 * i, -3 + ripple + 0.001 * i);
    add(2, (3 + ripple) * std::cos(angle), (3 + ripple) * std::sin(angle));
    add(3, 0.02 + std::cos(2 * angle), ripple + std::sin(2 * angle));
  }
  const Fit result = fit(patches, {"line upper lower\ncircle end hole\nparallel upper lower\ntangent end upper lower\n"
                                   "concentric end hole\ndistance upper lower = 6\nradius end = 3\nradius end = 4"});
  EXPECT_EQ(statuses_of(result.constraints), "eeeeir");
  EXPECT_EQ(result.constraints[5].conflicts_with, std::vector{4});
  EXPECT_EQ(result.degrees_of_freedom, 4);
  const auto& upper = shape_of<Line>(result, "upper");
  EXPECT_NEAR((Axis{upper.origin, upper.axis}.distance(shape_of<Circle>(result, "hole").origin)), 3, 1e-9);
}

struct Touching {
  Primitive a;
  Primitive b;
  Vec3 contact;
  int equations = 0;
};

// Each pair touches at its contact. Disturbed, it must be brought to touch again near there.
TEST(Tangency, HoldsForEveryPairOfTypes) {
  const double s = std::sqrt(0.5);
  const Plane floor{{}, kZ};
  const Cylinder post{{}, kZ, 5};
  const Cone cone{{}, kZ, 5, kPi / 4};
  const Torus ring{{}, kZ, 2, 8};
  const std::vector<Touching> pairs{{floor, Cylinder{{0, 0, 2}, kX, 2}, {}, 2},
                                    {floor, Sphere{{0, 0, -3}, 3}, {}, 1},
                                    {floor, Torus{{0, 0, 2}, kZ, 2, 7}, {7, 0, 0}, 3},
                                    {floor, Torus{{0, 0, 9}, kX, 2, 7}, {}, 1},
                                    {Plane{{5, 0, 0}, {s, 0, -s}}, cone, {5, 0, 0}, 2},
                                    {post, Cylinder{{7, 0, 0}, kZ, 2}, {5, 0, 0}, 3},
                                    {post, Cylinder{{3, 0, 0}, kZ, 2}, {5, 0, 0}, 3},
                                    {post, Cylinder{{7, 0, 0}, kY, 2}, {5, 0, 0}, 1},
                                    {post, Sphere{{}, 5}, {5, 0, 0}, 3},
                                    {post, Sphere{{8, 0, 0}, 3}, {5, 0, 0}, 1},
                                    {post, Torus{{}, kZ, 2, 7}, {5, 0, 0}, 5},
                                    {ring, Cylinder{{8, 0, 0}, kY, 2}, {10, 0, 0}, 4},
                                    {ring, Torus{{0, 0, 0}, kZ, 1, 11}, {10, 0, 0}, 5},
                                    {ring, Torus{{13, 0, 0}, kZ, 2, 5}, {8, 0, 2}, 5},
                                    {ring, Sphere{{8, 0, 0}, 2}, {8, 0, 2}, 3},
                                    {ring, Sphere{{}, 6}, {6, 0, 0}, 3},
                                    {cone, Sphere{{0, 0, 5}, 5 / s}, {5, 0, 0}, 3},
                                    {cone, Torus{{0, 0, -s}, kZ, 1, 5 + s}, {5, 0, 0}, 5},
                                    {cone, Cylinder{{5 + s, 0, -s}, {s, 0, s}, 1}, {5, 0, 0}, 3},
                                    {cone, Cylinder{{5 + s, 0, -s}, kY, 1}, {5, 0, 0}, 1},
                                    {Sphere{{}, 5}, Sphere{{3, 0, 0}, 2}, {5, 0, 0}, 1}};
  for (size_t i = 0; i < pairs.size(); ++i) {
    solve::Model model(20);
    model.add(solve::element_of(pairs[i].a));
    model.add(solve::element_of(pairs[i].b));
    const solve::Model exact = model;
    std::vector<double> step(model.variables());
    for (size_t v = 0; v < step.size(); ++v) step[v] = 0.02 * std::sin(3.0 * v + 1);
    model.move(step);
    const solve::Constraint touch = solve::tangent(model, 0, 1, pairs[i].contact);
    const solve::Equations equations = linearise(model, {&touch});
    EXPECT_EQ(count_of(equations.equalities), pairs[i].equations) << i;
    EXPECT_LT(violation(exact, touch), 1e-12) << i;
    EXPECT_GT(violation(model, touch), 1e-4) << i;

    // The slopes predict a small step.
    for (double& amount : step) amount *= 1e-4;
    model.move(step);
    const solve::Equations moved = linearise(model, {&touch});
    for (size_t r = 0; r < moved.equalities.size(); ++r)
      EXPECT_NEAR(moved.equalities[r].value, equations.equalities[r].at(step), 2e-8) << i << " row " << r;
  }
}

TEST(Fit, ChoosesTypesThatAreNotDeclared) {
  PointSet points(0.01);
  points.add("p", Plane{{}, kZ}, 5).add("c", Cylinder{{}, kZ, 3}, 4, 2).add("k", Cone{{}, kZ, 4, 0.3}, 2, 3);
  points.add("s", Sphere{{}, 5}, 1).add("t", Torus{{}, kZ, 1, 4}, kPi / 2, 2);
  const Fit result = fit(points.patches(), {});
  const std::vector<size_t> expected{0, 1, 2, 3, 4};
  for (size_t i = 0; i < expected.size(); ++i) EXPECT_EQ(result.faces[i].shape.index(), expected[i]);
  EXPECT_LT(result.rms, points.true_rms());
}

}  // namespace
}  // namespace trueup::test
