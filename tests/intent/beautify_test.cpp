#include <BRepPrimAPI_MakeSphere.hxx>
#include <random>

#include "intent/helpers.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using Type = RegularityType;
using Values = std::vector<double>;

int count(const Conversion& result, Type type, bool rejected = false) {
  return static_cast<int>(std::ranges::count_if(result.regularities, [&](const RegularityReport& regularity) {
    return regularity.type == type && (regularity.status == ConstraintStatus::rejected) == rejected;
  }));
}

/// Trims a large block to these planes, each tilted and shifted at random by up to so much.
TopoDS_Shape disturbed(const std::vector<Plane>& planes, double tilt, double shift, unsigned seed) {
  std::mt19937 engine(seed);
  std::uniform_real_distribution<double> share(-1, 1);
  TopoDS_Shape shape = box({-100, -100, -100}, {100, 100, 100});
  for (const Plane& plane : planes) {
    const Vec3 hinge = Frame::about({}, plane.axis).radial(kPi * share(engine));
    const Vec3 normal = rotated(plane.axis, hinge, tilt * share(engine));
    shape = trimmed(shape, plane.origin + shift * share(engine) * plane.axis, normal);
  }
  return askew(shape);
}

std::vector<Plane> block_planes(const Vec3& half) {
  std::vector<Plane> planes;
  for (const Vec3& axis : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}})
    for (const double side : {1.0, -1.0}) planes.push_back({side * dot(half, axis) * axis, side * axis});
  return planes;
}

bool is_cube_of_edge_two(const Conversion& result) {
  const auto planes = surfaces_of<Plane>(result);
  const auto has_opposite = [&](const Plane& a) {
    return std::ranges::any_of(planes, [&](const Plane& b) {
      return norm(a.axis + b.axis) < 1e-12 && std::abs(distance_to(a, b.origin) - 2) < 1e-12;
    });
  };
  return result.summary.solid && planes.size() == 6 && std::ranges::all_of(planes, has_opposite) &&
         angles_between_planes(result) == Values{0, 90} && std::abs(result.summary.volume - 8) < 1e-9;
}

TEST(Beautify, MakesThePapersCube) {
  std::array<int, 3> cubes{};
  for (unsigned seed = 0; seed < 20; ++seed) {
    const TopoDS_Shape shape = disturbed(block_planes({1, 1, 1}), 3 * kDegree, 0.1, seed);
    cubes[0] += is_cube_of_edge_two(convert_as_stl(shape, {.tolerance = 0.25})) ? 1 : 0;
    cubes[1] += is_cube_of_edge_two(convert_as_step(shape, {.tolerance = 0.25})) ? 1 : 0;
    cubes[2] += is_cube_of_edge_two(convert_as_stl(shape)) ? 1 : 0;
  }
  EXPECT_EQ(cubes, (std::array{20, 20, 0}));
}

// The paper's model (b): two prisms of 45 degrees a side, turned against each other by 10.
TEST(Beautify, GivesBackTenDegrees) {
  const auto octagon = [](double reach, double bottom, double top, double turn) {
    std::vector<Plane> planes{{{0, 0, top}, {0, 0, 1}}, {{0, 0, bottom}, {0, 0, -1}}};
    for (int i = 0; i < 8; ++i) {
      const Vec3 normal = rotated({1, 0, 0}, {0, 0, 1}, turn + i * kPi / 4);
      planes.push_back({reach * normal, normal});
    }
    return planes;
  };
  for (unsigned seed = 0; seed < 3; ++seed) {
    const TopoDS_Shape shape = fuse(disturbed(octagon(30, 0, 20, 0), kDegree, 0.1, seed),
                                    {disturbed(octagon(20, 10, 40, 10 * kDegree), kDegree, 0.1, seed + 9)});
    const Conversion result = convert_as_step(shape, {.tolerance = 0.9, .min_sides = 12});
    EXPECT_TRUE(result.summary.solid);
    EXPECT_EQ(angles_between_planes(result), (Values{0, 10, 35, 45, 55, 80, 90})) << seed;
    EXPECT_GE(count(result, Type::symmetric_planar), 2);
  }
}

// The paper's model (c): pins on a cone about a hexagonal prism.
TEST(Beautify, FindsDirectionsOnACone) {
  std::vector<TopoDS_Shape> holes;
  holes.reserve(16);
  for (int i = 0; i < 3; ++i)
    holes.push_back(posed(cylinder({gp_Pnt(9, 0, 12), gp_Dir(std::sin((20 + 0.2137 * i) * kDegree), 0,
                                                             std::cos((20 + 0.2137 * i) * kDegree))},
                                   2, 20),
                          {0, 0, 1}, (120.2 * i) * kDegree));
  const Conversion result =
      convert_as_step(askew(cut_all(regular_prism({0, 0, 0}, 6, 20, 20), holes)), {.tolerance = 0.15});
  const auto pins = surfaces_of<Cylinder>(result);
  ASSERT_EQ(pins.size(), 3);
  const double expected = square(std::cos(20 * kDegree)) - square(std::sin(20 * kDegree)) / 2;
  for (int i = 0; i < 3; ++i) EXPECT_NEAR(std::abs(dot(pins[i].axis, pins[(i + 1) % 3].axis)), expected, 1e-12);
  EXPECT_GE(count(result, Type::symmetric_conical), 1);
  EXPECT_GE(count(result, Type::axis_intersection), 1);
}

TEST(Beautify, MendsAnAnalyticStepThatIsSlightlyOff) {
  const TopoDS_Shape block = disturbed(block_planes({20, 15, 5}), 0.002 * kDegree, 1e-4, 1);
  const Conversion result = convert_as_step(cut(block, {askew(cylinder(upwards(0, 0, -9), 3.9999, 20))}));
  EXPECT_EQ(angles_between_planes(result), (Values{0, 90}));
  EXPECT_EQ(cylinder_radii(result), Values{4});
  EXPECT_NEAR(result.summary.volume, 40 * 30 * 10 - 160 * kPi, 1e-6);
  EXPECT_LT(result.summary.moved, 2e-3);
  EXPECT_NE(to_text(result).find("made exact"), std::string::npos);
}

TEST(Beautify, KeepsNearMisses) {
  std::vector<TopoDS_Shape> holes;
  holes.reserve(16);
  for (int i = 0; i < 9; ++i)
    holes.push_back(cylinder(upwards(20 + 20 * (i % 3) + (i == 4 ? 0.05 : 0), 20 + 20 * std::floor(i / 3.0), -1),
                             i == 8 ? 2.51 : 2.5, 12));
  const TopoDS_Shape plate = askew(cut_all(
      trimmed(box({0, 0, 0}, {160, 80, 6}), {150, 0, 0}, rotated({1, 0, 0}, {0, 1, 0}, -0.5 * kDegree)), holes));
  for (const Conversion& result : {convert_as_stl(plate), convert_as_step(plate), convert_as_step(as_splines(plate))}) {
    EXPECT_EQ(angles_between_planes(result), (Values{0, 0.5, 89.5, 90}));
    EXPECT_EQ(cylinder_radii(result), (Values{2.5, 2.51}));
    Values distances;
    for (const Cylinder& a : surfaces_of<Cylinder>(result))
      for (const Cylinder& b : surfaces_of<Cylinder>(result)) distances.push_back(axis_of(a)->distance(b.origin));
    EXPECT_TRUE(std::ranges::count(distinct(distances), 19.95) == 1 &&
                std::ranges::count(distinct(distances), 20.05) == 1);
    EXPECT_GE(count(result, Type::parallel, true), 1);
    EXPECT_GE(count(result, Type::equal_lengths, true), 1);
  }
}

TEST(Beautify, MakesFilletsTangentToTheLastBit) {
  const Conversion result = convert(in_float32(posed(filleted_block().mesh, normalized({1, 2, 3}), 0.7, {50, 0, 0})));
  EXPECT_EQ(cylinder_radii(result), Values{2});
  for (const Sphere& corner : surfaces_of<Sphere>(result))
    EXPECT_EQ(
        std::ranges::count_if(surfaces_of<Plane>(result),
                              [&](const Plane& p) { return std::abs(distance_to(p, corner.origin) - 2) < 1e-12; }),
        3);
  EXPECT_EQ(count(result, Type::tangent), 48);
  EXPECT_EQ(count(convert(in_float32(filleted_block().mesh), {.beautify = {.enabled = false}}), Type::tangent), 0);
}

TEST(Beautify, FindsArrangementsOfAxes) {
  std::vector<TopoDS_Shape> holes;
  holes.reserve(16);
  for (int i = 0; i < 6; ++i) holes.push_back(cylinder(upwards(10 + 11 * (i % 3), i < 3 ? 10 : 23, -1), 2, 12));
  for (int i = 0; i < 4; ++i) holes.push_back(cylinder(upwards(10 + 6 * i, 40 + 8 * i / 3.0, -1), 1, 12));
  for (int i = 0; i < 5; ++i)
    holes.push_back(cylinder(upwards(70 + 15 * std::cos(i * kTurn / 5), 30 + 15 * std::sin(i * kTurn / 5), -1), 3, 12));
  const Conversion result = convert_as_stl(askew(cut_all(box({0, 0, 0}, {100, 60, 10}), holes)));
  for (const Type type : {Type::axes_on_grid, Type::axes_on_line, Type::axes_on_cylinder})
    EXPECT_EQ(count(result, type), 1) << to_string(type);
  std::vector<Cylinder> ring = surfaces_of<Cylinder>(result);
  std::erase_if(ring, [](const Cylinder& hole) { return hole.radius != 3; });
  Values chords;
  for (const Cylinder& hole : ring) chords.push_back(axis_of(hole)->distance(ring[0].origin));
  std::ranges::sort(chords);
  EXPECT_NEAR(chords[1], 30 * std::sin(kPi / 5), 1e-11);
  EXPECT_NEAR(chords[4], 30 * std::sin(2 * kPi / 5), 1e-11);
}

TEST(Beautify, TakesTheUnitFromThePart) {
  // Within the tolerance the radius may be 3 mm or an eighth of an inch.
  const auto radius_in = [](const gp_Pnt& corner) {
    return cylinder_radii(convert_as_step(
        cut(box({0, 0, 0}, corner), {cylinder(upwards(corner.X() / 2, corner.Y() / 2, -1), 3.0737, 30)}),
        {.tolerance = 0.15}));
  };
  EXPECT_EQ(radius_in({3.5 * 25.4, 2.25 * 25.4, 0.625 * 25.4}), Values{3.175});
  EXPECT_EQ(radius_in({90, 60, 15}), Values{3});
}

TEST(Beautify, KeepsFourFacesInOneCornerAndRoundsDerivedSizes) {
  TopoDS_Shape pyramid = box({-10, -10, 0}, {10, 10, 30});
  for (int i = 0; i < 4; ++i)
    pyramid = trimmed(pyramid, {0, 0, 17.3}, rotated(normalized({1, 0, 0.83}), {0, 0, 1}, i * kPi / 2));
  const Conversion pointed = convert_as_stl(askew(pyramid));
  EXPECT_TRUE(pointed.summary.solid);
  EXPECT_GE(count(pointed, Type::topology), 1);

  // Only the countersink's rim is round.
  const Conversion sunk = convert_as_stl(
      askew(cut(box({0, 0, 0}, {40, 30, 10}), {cone(downwards(20, 15, 10), 5, 0, 5 / std::tan(0.7123))})));
  const Cone sink = surfaces_of<Cone>(sunk).at(0);
  const auto rim_is_round = [&](const Plane& top) {
    return std::abs(distance_to(top, apex_of(sink)) * std::tan(sink.half_angle) - 5) < 1e-11;
  };
  EXPECT_TRUE(std::ranges::any_of(surfaces_of<Plane>(sunk), rim_is_round));
}

TEST(Beautify, FindsRatiosAndCentres) {
  const double odd = 2.1234567;
  const TopoDS_Shape shape = cut(box({0, 0, 0}, {40, 30, 10}),
                                 {cylinder(upwards(10, 15, -1), odd, 12), cylinder(upwards(30, 15, -1), 2 * odd, 12),
                                  BRepPrimAPI_MakeSphere(gp_Pnt(10, 15, 10), 4).Shape()});
  const Conversion result = convert_as_stl(askew(shape));
  const Values radii = cylinder_radii(result);
  EXPECT_NEAR(radii[1] / radii[0], 2, 1e-12);
  EXPECT_GE(count(result, Type::equal_positions_2d), 1);
  EXPECT_GE(count(result, Type::equal_positions_1d), 1);
}

TEST(Beautify, GivesUpRegularitiesThatSpoilTheSolid) {
  // Within the tolerance the two bores are equal, which would leave no step between them.
  const TopoDS_Shape shape = cut(box({0, 0, 0}, {40.1, 30, 10}),
                                 {cylinder(upwards(20, 15, -1), 4.9, 12), cylinder(upwards(20, 15, 5), 5.1, 12)});
  const Conversion result = convert_as_step(shape, {.tolerance = 0.25});
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(result.summary.analytic_share, 1);
  EXPECT_EQ(cylinder_radii(result).size(), 2);
  EXPECT_TRUE(std::ranges::any_of(result.regularities,
                                  [](const auto& r) { return r.reason == "the solid was invalid with it"; }));
  EXPECT_GE(count(result, Type::orthogonal_system), 1);
}

TEST(Beautify, TakesWeights) {
  const Mesh mesh = in_float32(posed(drilled_plate().mesh, normalized({1, 2, 3}), 0.7, {}));
  EXPECT_EQ(cylinder_radii(convert(mesh)), (Values{2, 3, 4}));
  const Conversion unrounded = convert(mesh, {.beautify = {.commonness = {{Type::special_value, 0}}}});
  EXPECT_EQ(count(unrounded, Type::special_value), 0);
  EXPECT_NE(cylinder_radii(unrounded), (Values{2, 3, 4}));
  EXPECT_NEAR(convert(mesh, {.beautify = {.accuracy = 0, .quality = 0}}).regularities.at(0).priority, 1, 1e-12);
  EXPECT_THROW(convert(mesh, {.beautify = {.accuracy = -1}}), std::invalid_argument);
}

TEST(Beautify, CountingRejectsWhatIsRedundantButTrue) {
  const Mesh mesh = in_float32(posed(filleted_block().mesh, normalized({1, 2, 3}), 0.7, {}));
  const Conversion counted = convert(mesh, {.beautify = {.solvability = Solvability::freedom}});
  EXPECT_TRUE(counted.summary.solid);
  EXPECT_EQ(angles_between_planes(counted), (Values{0, 90}));
  EXPECT_GT(count(counted, Type::tangent, true), 0);
  EXPECT_EQ(count(convert(mesh), Type::tangent, true), 0);
}

TEST(Beautify, PutsStatedConstraintsFirst) {
  const Mesh mesh = in_float32(drilled_plate().mesh);
  const Conversion found = convert(mesh);
  const auto bore = std::ranges::find_if(found.faces, [](const FaceReport& f) {
    return f.type == FaceType::cylinder && std::get<Cylinder>(*f.primitive).radius == 4;
  });
  for (const double radius : {4.000001, 4.5}) {
    const Conversion result = convert(mesh, {.constraints = {"radius " + bore->name + " = " + std::to_string(radius)}});
    EXPECT_EQ(distinct(cylinder_radii(result)), (Values{2, 3, radius}));
    EXPECT_NEAR(result.summary.volume, 12000 - 10 * kPi * (13 + square(radius)), 1e-6);
    EXPECT_TRUE(std::ranges::any_of(result.regularities, [](const auto& r) {
      return r.value == 4.0 && r.reason == "it conflicts with a stated constraint";
    }));
  }
}

TEST(Align, DoesNotDependOnThePose) {
  for (const double angle : {0.0, 0.7, 2.9}) {
    const Conversion plate = convert(
        in_float32(posed(plate_with_hole_features().mesh, normalized({1, 2, 3}), angle, {5, 6, 7})), {.align = true});
    EXPECT_TRUE(plate.summary.solid);
    Values heights;
    for (const Plane& plane : surfaces_of<Plane>(plate)) {
      EXPECT_EQ(std::abs(plane.axis.x) + std::abs(plane.axis.y) + std::abs(plane.axis.z), 1);
      heights.push_back(std::abs(dot(plane.origin, plane.axis)));
    }
    EXPECT_EQ(distinct(heights), (Values{0, 7, 10, 30, 40}));
    const Conversion shaft =
        convert(in_float32(posed(chamfered_shaft().mesh, normalized({1, 2, 3}), angle, {5, 6, 7})), {.align = true});
    const Cylinder round = surfaces_of<Cylinder>(shaft).at(0);
    EXPECT_EQ((Vec2{round.origin.x, round.origin.y}), Vec2{});
    EXPECT_NE(shaft.step.find("(0.,0.,20.)"), std::string::npos);
  }
}

}  // namespace
}  // namespace trueup::test
