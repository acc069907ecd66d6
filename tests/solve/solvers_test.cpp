#include <gtest/gtest.h>

#include "geometry/primitive_ops.hpp"
#include "support/point_sets.hpp"

namespace trueup::test {
namespace {

constexpr Vec3 kX{1, 0, 0};
constexpr Vec3 kY{0, 1, 0};
constexpr Vec3 kZ{0, 0, 1};

PointSet bracket(double noise, const Vec3& shift = {}) {
  PointSet points(noise, 1, shift);
  points.add("top", Plane{{0, 0, 12}, kZ}, 15).add("bottom", Plane{{}, kZ}, 15).add("side", Plane{{20, 0, 5}, kX}, 5);
  points.add("ramp", Plane{{0, 18, 9}, rotated(kZ, kX, -30 * kDegree)}, 4);
  points.add("bore", Cylinder{{0, 0, 4}, kZ, 4}, 4).add("seat", Cylinder{{0, 0, 10}, kZ, 7}, 2);
  return points.add("blend", Cylinder{{17, 0, 9}, kY, 3}, 10, kPi / 2);
}

constexpr const char* kBracket = R"(plane top bottom side ramp
cylinder bore seat blend
parallel top bottom
perpendicular top side
coaxial bore seat
perpendicular bore top
tangent blend top
tangent blend side
angle top ramp = 30
distance top bottom = 12
radius bore = 4 +- 0.0001
radius seat >= 7
auxiliary point corner
on corner top side ramp
)";

class EachSolver : public testing::TestWithParam<Solver> {
 protected:
  static Fit fit_with(const PointSet& points, const std::string& text) {
    Fit result = fit(points.patches(), {text}, {{.solver = GetParam()}});
    EXPECT_TRUE(result.converged);
    EXPECT_EQ(statuses_of(result.constraints).find('r'), std::string::npos) << to_text(result);
    EXPECT_LE(result.rms, points.true_rms() * (GetParam() == Solver::evolutionary ? 1.02 : 1));
    EXPECT_GE(result.rms, result.rms_before * (1 - 1e-6));
    const Fit reference = fit(points.patches(), {text});
    EXPECT_NEAR(result.rms / reference.rms, 1, GetParam() == Solver::evolutionary ? 1e-4 : 1e-7);
    return result;
  }

  static void expect_bracket(const Fit& result) {
    const double limit = 1e-9 * result.size;
    const auto& top = shape_of<Plane>(result, "top");
    const auto& bore = shape_of<Cylinder>(result, "bore");
    const auto& seat = shape_of<Cylinder>(result, "seat");
    const auto& blend = shape_of<Cylinder>(result, "blend");
    EXPECT_LT(norm(cross(top.axis, shape_of<Plane>(result, "bottom").axis)), 1e-9);
    EXPECT_LT(norm(cross(top.axis, bore.axis)), 1e-9);
    EXPECT_NEAR(std::abs(dot(top.axis, shape_of<Plane>(result, "ramp").axis)), std::cos(30 * kDegree), 1e-9);
    EXPECT_NEAR(distance_to(top, shape_of<Plane>(result, "bottom").origin), 12, limit);
    EXPECT_LT(axis_of(bore)->distance(seat.origin), limit);
    EXPECT_NEAR(distance_to(top, blend.origin + 10 * blend.axis), blend.radius, limit);
    EXPECT_NEAR(bore.radius, 4, 0.0001 + limit);
    EXPECT_GE(seat.radius, 7 - limit);
    for (const char* name : {"top", "side", "ramp"})
      EXPECT_LT(distance_to(shape_of<Plane>(result, name), shape_of<Point>(result, "corner").origin), limit);
    EXPECT_EQ(result.degrees_of_freedom, 4 * 3 + 3 * 5 + 3 - (2 + 1 + 4 + 2 + 2 + 2 + 1 + 1 + 3));
  }
};

TEST_P(EachSolver, FitsABracket) { expect_bracket(fit_with(bracket(0.02), kBracket)); }

TEST_P(EachSolver, FitsFarFromTheOrigin) { expect_bracket(fit_with(bracket(0.02, {1e4, -1e4, 1e4}), kBracket)); }

TEST_P(EachSolver, RecoversExactPoints) {
  const Fit result = fit(bracket(0).patches(), {kBracket}, {{.solver = GetParam()}});
  EXPECT_TRUE(result.converged);
  EXPECT_LT(result.rms, 1e-8);
  expect_bracket(result);
}

TEST_P(EachSolver, FitsAShortArc) {
  PointSet points(0.05);
  points.add("arc", Cylinder{{}, kZ, 20}, 5, 30 * kDegree).add("floor", Plane{{0, 0, -5}, kZ}, 10);
  const Fit result = fit_with(points, "cylinder arc\nplane floor\nperpendicular arc floor");
  EXPECT_NEAR(shape_of<Cylinder>(result, "arc").radius, 20, 1);
}

TEST_P(EachSolver, FitsShallowCones) {
  for (const double degrees : {1.0, 87.0}) {
    PointSet points(0.01);
    points.add("taper", Cone{{}, kZ, 15, degrees * kDegree}, degrees < 45 ? 10 : 0.4)
        .add("pin", Cylinder{{0, 0, 15}, kZ, 3}, 4);
    const Fit result = fit_with(points, "cone taper\ncylinder pin\ncoaxial taper pin");
    EXPECT_NEAR(shape_of<Cone>(result, "taper").half_angle / kDegree, degrees, 0.05);
  }
}

TEST_P(EachSolver, FitsAThinTorus) {
  PointSet points(0.005);
  points.add("ring", Torus{{}, kZ, 0.3, 30}, kTurn).add("floor", Plane{{0, 0, -0.3}, kZ}, 20);
  const Fit result = fit_with(points, "torus ring\nplane floor\ntangent ring floor\nmajor_radius ring = 30");
  EXPECT_NEAR(shape_of<Torus>(result, "ring").radius, 0.3, 0.002);
}

TEST_P(EachSolver, PressesOnBounds) {
  const Fit result =
      fit(bracket(0.02).patches(), {"radius bore <= 3.5\nradius seat >= 2 radius bore + 1\nparallel top ramp +- 25"},
          {{.solver = GetParam()}});
  EXPECT_TRUE(result.converged);
  EXPECT_NEAR(shape_of<Cylinder>(result, "seat").radius - 2 * shape_of<Cylinder>(result, "bore").radius, 1, 1e-3);
  EXPECT_LE(shape_of<Cylinder>(result, "bore").radius, 3.5 + 1e-7);
  EXPECT_NEAR(std::abs(dot(shape_of<Plane>(result, "top").axis, shape_of<Plane>(result, "ramp").axis)),
              std::cos(25 * kDegree), 1e-4);
}

TEST_P(EachSolver, SaysWhenItDoesNotConverge) {
  const Fit result = fit(bracket(0.02).patches(), {"angle top ramp = 70\ntangent bore top\nradius bore = 9"},
                         {{.solver = GetParam(), .most_iterations = 1}});
  EXPECT_FALSE(result.converged);
  EXPECT_NEAR(shape_of<Cylinder>(result, "bore").radius, 9, 1e-9 * result.size);
  EXPECT_NEAR(std::abs(dot(shape_of<Plane>(result, "top").axis, shape_of<Plane>(result, "ramp").axis)),
              std::cos(70 * kDegree), 1e-9);
}

TEST_P(EachSolver, DoesNotDependOnThreads) {
  const auto run = [](int threads) {
    Fit result = fit(bracket(0.02).patches(), {kBracket}, {{.solver = GetParam()}, threads});
    result.seconds = 0;
    return to_json(result);
  };
  EXPECT_EQ(run(1), run(2));
}

INSTANTIATE_TEST_SUITE_P(Solvers, EachSolver,
                         testing::Values(Solver::sequential, Solver::penalty, Solver::evolutionary),
                         [](const auto& one) { return std::string(to_string(one.param)); });

TEST(Distances, RankByTheirBiasOnAShortNoisyArc) {
  PointSet points(0.1);
  points.add("arc", Cylinder{{}, kZ, 10}, 5, 60 * kDegree, 5000);
  const auto rms = [&](Distance distance) {
    return fit(points.patches(), {"cylinder arc"}, {{.distance = distance}}).rms;
  };
  EXPECT_LT(rms(Distance::euclidean), rms(Distance::faithful));
  EXPECT_LT(rms(Distance::faithful), rms(Distance::euclidean) * 1.001);
  EXPECT_GT(rms(Distance::algebraic), rms(Distance::faithful) * 1.001);
}

TEST(Distances, MomentsServeEveryType) {
  PointSet points(0.01);
  points.add("p", Plane{{}, kZ}, 5).add("c", Cylinder{{}, kZ, 3}, 4).add("k", Cone{{0, 0, 9}, kZ, 4, 0.5}, 2);
  points.add("s", Sphere{{0, 0, 20}, 5}, 1.5)
      .add("t", Torus{{0, 0, 1}, kZ, 1, 4}, kPi)
      .add("q", Sphere{{9, 0, 0}, 2}, 2);
  const Constraints text{
      "plane p\ncylinder c\ncone k\nsphere s\ntorus t\nquadric q\ncoaxial c k t s\ntangent t p\nspherical q"};
  for (const Distance distance : {Distance::faithful, Distance::algebraic, Distance::euclidean}) {
    const Fit result = fit(points.patches(), text, {{.distance = distance}});
    EXPECT_TRUE(result.converged);
    EXPECT_LT(result.rms, points.true_rms());
    const auto& c = shape_of<Quadric>(result, "q").coefficients;
    EXPECT_NEAR(c[0] / c[2], 1, 1e-8);
    EXPECT_NEAR(c[3] / c[2], 0, 1e-8);
  }
}

TEST(Weights, ShareOutAMisfit) {
  const Fit result = fit(bracket(0).patches(), {"weight top = 3\ndistance top bottom = 12.4"});
  EXPECT_NEAR(result.faces[0].rms, 0.1, 0.01);
  EXPECT_NEAR(result.faces[1].rms, 0.3, 0.01);
}

TEST(Evolution, FindsFacesAmongUnassignedPoints) {
  PointSet points(0.01);
  points.add("?", Plane{{0, 0, 12}, kZ}, 10).add("?", Plane{{}, kZ}, 10).add("?", Plane{{14, 0, 6}, kX}, 5);
  points.add("?", Cylinder{{0, 0, 6}, kZ, 4}, 5);
  const Fit result = fit(points.patches(),
                         {"plane side top bottom\ncylinder bore\ndistance top bottom = 12\nperpendicular top "
                          "side\nperpendicular bore top"},
                         {{.solver = Solver::evolutionary}});
  EXPECT_TRUE(result.converged);
  EXPECT_LE(result.rms, 1.02 * points.true_rms());
  EXPECT_NEAR(shape_of<Cylinder>(result, "bore").radius, 4, 0.01);
  EXPECT_LT(distance_to(shape_of<Plane>(result, "side"), points.posed({14, 0, 6})), 0.01);
}

}  // namespace
}  // namespace trueup::test
