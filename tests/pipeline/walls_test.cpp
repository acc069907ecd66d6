#include <gtest/gtest.h>

#include "geometry/vector_tools.hpp"
#include "pipeline/wall_meshes.hpp"
#include "support/mesh_edits.hpp"
#include "support/step_facts.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using enum FaceType;

/// `volume` is that of the smooth solid.
Conversion expect_solid(const Mesh& mesh, const FaceCounts& faces, double volume) {
  Conversion result = convert(in_float32(shuffled(posed(mesh, {0.6, 0, 0.8}, 0.7, {5, 0, 1}), 1)));
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  const StepFacts file = read_back(result.step);
  EXPECT_TRUE(file.valid && file.closed);
  EXPECT_EQ(file.faces, faces);
  EXPECT_NEAR(result.summary.volume, volume, 6e-4 * volume);
  return result;
}

/// Of a wall whose scale goes evenly from 1 at z = 0 to `scale` at `height`, for each unit of its outline's area.
double tapered_length(double height, double scale, double low, double high) {
  const auto cubed = [&](double z) { return std::pow(mix(1.0, scale, z / height), 3); };
  return (cubed(high) - cubed(low)) / 3 * height / (scale - 1);
}

std::vector<Vec2> polar_outline(int count, const std::function<double(int)>& radius) {
  std::vector<Vec2> outline = circle_outline({}, 1, count);
  for (int i = 0; i < count; ++i) outline[i] = radius(i) * outline[i];
  return outline;
}

TEST(TwistedWall, EachSideOfATaperedStarIsOneFace) {
  const auto star = polar_outline(10, [](int i) { return i % 2 == 0 ? 20 : 11; });
  const double area = 5 * 20 * 11 * std::sin(kTurn / 10);
  const Conversion result = expect_solid(cut_solid(twisted_wall(star, 50, -2, 25, 0.6), 0.7, 49.1),
                                         {{plane, 2}, {spline, 10}}, area * tapered_length(50, 0.6, 0.7, 49.1));
  EXPECT_FALSE(crosses_itself(result.step));
  EXPECT_EQ(read_back(result.step).edges.lines, 20);
  EXPECT_TRUE(result.recognition.features.empty());
}

TEST(TwistedWall, ARegularPolygonIsNoCylinder) {
  const std::vector<Vec2> hexagon = circle_outline({}, 20, 6);
  // Turned by one side, so that both ends are the same hexagon.
  Mesh mesh = twisted_wall(hexagon, 50, kTurn / 6, 20);
  for (const double z : {0.0, 50.0}) {
    const int first = count_of(mesh.vertices);
    for (const Vec2& corner : hexagon) mesh.vertices.push_back({corner.x, corner.y, z});
    for (int i = 2; i < 6; ++i) mesh.triangles.push_back({first, first + i - 1, first + i});
  }
  const Conversion result = expect_solid(mesh, {{plane, 2}, {spline, 6}}, 50 * 1200 * std::sin(kTurn / 6));
  EXPECT_EQ(std::ranges::count(result.faces, "it is twisted", &FaceReport::fallback), 6);
}

TEST(TwistedWall, RoundedCornersAreFacesOfTheirOwn) {
  std::vector<Vec2> outline;
  for (int corner = 0; corner < 4; ++corner)
    for (int i = 0; i <= 5; ++i) {
      const Vec3 point =
          rotated(Vec3{10, 10, 0} + rotated({4, 0, 0}, {0, 0, 1}, kPi / 10 * i), {0, 0, 1}, kPi / 2 * corner);
      outline.push_back({point.x, point.y});
    }
  const Conversion result = expect_solid(cut_solid(twisted_wall(outline, 40, 1.2, 16), 1, 39),
                                         {{plane, 2}, {spline, 8}}, 38 * (28 * 28 - (4 - kPi) * 16));
  EXPECT_EQ(read_back(result.step).edges.circles, 8);
}

TEST(TwistedWall, AnArcAboutTheAxisStaysACylinder) {
  std::vector<Vec2> outline = circle_outline({}, 10, 36);
  outline.resize(28);
  expect_solid(cut_solid(twisted_wall(outline, 30, 1.5, 30), 0.4, 29.4), {{plane, 2}, {cylinder, 1}, {spline, 1}},
               29 * (75 * kPi + 50));
}

TEST(TwistedWall, EvenTrianglesAreNotTakenForAScan) {
  const auto flower = polar_outline(72, [](int i) { return 14 + 1.5 * std::sin(kTurn * i / 12); });
  const Conversion result = expect_solid(cut_solid(twisted_wall(flower, 120, 2, 70), 0.5, 119.5),
                                         {{plane, 2}, {spline, 2}}, 119 * kPi * (14 * 14 + 1.5 * 1.5 / 2));
  EXPECT_FALSE(result.summary.scan.has_value());
  EXPECT_TRUE(result.recognition.mirror_planes.empty());
}

TEST(TwistedWall, FacetsThatAreTheDesignStay) {
  const Conversion result = convert(in_float32(cut_solid(twisted_wall(circle_outline({}, 30, 6), 80, kPi, 7), 1, 79)));
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(read_back(result.step).faces, (FaceCounts{{plane, 2 + 2 * 6 * 7}}));
}

TEST(LoftedWall, EachSideOfASwayingPentagonIsOneFace) {
  const auto radius_at = [](double z) { return 18 + 4 * std::sin(z / 15); };
  const Mesh wall = wall_of(5, 24, [&](int station, int step) {
    const double z = 2.5 * step;
    return rotated({radius_at(z), 0, z}, {0, 0, 1}, kTurn * (station % 5) / 5 + z * z / 3000);
  });
  const auto squared_radii_to = [](double z) { return 332 * z - 2160 * std::cos(z / 15) - 60 * std::sin(2 * z / 15); };
  expect_solid(cut_solid(wall, 1, 59), {{plane, 2}, {spline, 5}},
               2.5 * std::sin(kTurn / 5) * (squared_radii_to(59) - squared_radii_to(1)));
}

}  // namespace
}  // namespace trueup::test
