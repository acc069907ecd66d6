#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/mesh_edits.hpp"
#include "support/step_facts.hpp"
#include "trueup/convert.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using enum FaceType;
constexpr double kPi = std::numbers::pi;

/// A closed outline in the plane, anticlockwise, at each of `stations` places. The ends are closed by fans about
/// `middle`, unless they meet.
Mesh swept(const std::vector<Vec2>& outline, int stations, const std::function<Vec3(const Vec2&, int)>& place,
           const std::optional<Vec2>& middle) {
  Mesh mesh;
  const int n = static_cast<int>(outline.size());
  for (int s = 0; s < stations; ++s)
    for (const Vec2& point : outline) mesh.vertices.push_back(place(point, s));
  for (int s = 0; s < (middle ? stations - 1 : stations); ++s)
    for (int i = 0, next = (s + 1) % stations * n; i < n; ++i) {
      mesh.triangles.push_back({s * n + i, s * n + (i + 1) % n, next + (i + 1) % n});
      mesh.triangles.push_back({s * n + i, next + (i + 1) % n, next + i});
    }
  if (!middle) return mesh;
  for (const int s : {0, stations - 1}) {
    const int centre = static_cast<int>(mesh.vertices.size());
    mesh.vertices.push_back(place(*middle, s));
    for (int i = 0; i < n; ++i) mesh.triangles.push_back({centre, s * n + i, s * n + (i + 1) % n});
  }
  return mesh;
}

/// Three sides of a rectangle from x = 3, and a wave about x = 12 for the fourth.
std::vector<Vec2> wavy_outline(int steps) {
  std::vector<Vec2> outline{{3, 30}, {3, 0}};
  for (int i = 0; i <= steps; ++i) outline.push_back({12 + 2 * std::sin(2 * kPi * i / steps), 30.0 * i / steps});
  return outline;
}

FaceCounts types_of(const Conversion& result) {
  FaceCounts counts;
  for (const FaceReport& face : result.faces) ++counts[face.type];
  return counts;
}

Conversion expect_faces(const Mesh& mesh, const FaceCounts& faces, double volume) {
  Conversion result = convert(in_float32(posed(mesh, {1, 2, 3}, 0.7, {5, 0, 1})));
  SCOPED_TRACE(to_text(result));
  EXPECT_EQ(types_of(result), faces);
  const StepFacts file = read_back(result.step);
  EXPECT_TRUE(file.valid && file.closed);
  EXPECT_NEAR(file.volume, volume, 1e-3 * volume);
  return result;
}

Vec3 lifted(const Vec2& point, int station) { return {point.x, point.y, 5.0 * station}; }

TEST(Swept, AFineWallIsOneExtrusionAndNoRowOfCylinders) {
  for (const int steps : {30, 300}) {
    const Conversion result =
        expect_faces(swept(wavy_outline(steps), 2, lifted, Vec2{4, 15}), {{plane, 5}, {extrusion, 1}}, 9 * 30 * 5);
    EXPECT_NE(result.step.find("SURFACE_OF_LINEAR_EXTRUSION"), std::string::npos);
  }
}

TEST(Swept, AFlatStaysBesideTheCurveThatItRunsInto) {
  constexpr int kSteps = 20;
  std::vector<Vec2> outline{{0, 10}, {0, 0}, {10, 0}};
  for (int i = 0; i <= kSteps; ++i)
    outline.push_back({10 - 0.04 * std::pow(9.0 * i / kSteps, 2), 1 + 9.0 * i / kSteps});
  expect_faces(swept(outline, 2, lifted, Vec2{2, 5}), {{plane, 6}, {extrusion, 1}}, 5 * (100 - 0.04 * 243));
}

TEST(Swept, AWallWhoseVerticesWereLeftOffItIsStillAnExtrusion) {
  constexpr int kSteps = 120;
  Mesh mesh = swept(wavy_outline(kSteps), 2, lifted, Vec2{4, 15});
  for (int i = 1; i < kSteps; ++i) {
    mesh.vertices[2 + i].x += 1.5e-3 * std::sin(i * i);
    mesh.vertices[kSteps + 5 + i].x += 1.5e-3 * std::cos(i * i);
  }
  expect_faces(mesh, {{plane, 5}, {extrusion, 1}}, 9 * 30 * 5);
}

TEST(Swept, ATurnedOutlineIsOneRevolution) {
  constexpr int kStations = 60;
  const auto turned = [](double step) {
    return [step](const Vec2& p, int s) { return Vec3{p.x * std::cos(step * s), p.x * std::sin(step * s), p.y}; };
  };
  const double whole = kPi * 30 * (144 + 2 - 9);
  expect_faces(swept(wavy_outline(24), kStations, turned(2 * kPi / kStations), {}),
               {{plane, 2}, {cylinder, 1}, {revolution, 1}}, whole);
  expect_faces(swept(wavy_outline(24), 21, turned(kPi / 30), Vec2{4, 15}), {{plane, 4}, {cylinder, 1}, {revolution, 1}},
               whole / 3);
}

}  // namespace
}  // namespace trueup::test
