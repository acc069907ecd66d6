#include <gtest/gtest.h>

#include "support/known_answer.hpp"
#include "support/mesh_edits.hpp"
#include "support/parts.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using enum FaceType;

class UntidyMesh : public testing::Test {
 protected:
  ModelledPart part = plate_with_hole_features();
  Mesh& mesh = part.mesh;
  KnownAnswer answer{.faces = {{plane, 7}, {cylinder, 4}, {cone, 2}}, .radii = {2, 2.5, 3, 4}, .volume = part.volume};
};

TEST_F(UntidyMesh, HasOnlyThreeDecimals) {
  for (Vec3& p : mesh.vertices) p = Vec3{std::round(1e3 * p.x), std::round(1e3 * p.y), std::round(1e3 * p.z)} / 1e3;
  answer.precision = 1e-4;
  expect_answer(convert(mesh), answer);
}

TEST_F(UntidyMesh, IsInsideOutWithTrianglesFlippedDoubledAndMissing) {
  Mesh spoilt{mesh.vertices};
  for (size_t t = 0; t < mesh.triangles.size(); ++t) {
    const auto [a, b, c] = mesh.triangles[t];
    if (t % 101 != 50) spoilt.triangles.push_back(t % 7 == 0 ? std::array{a, b, c} : std::array{a, c, b});
    if (t % 13 == 0) spoilt.triangles.push_back({a, c, b});
  }
  expect_answer(convert(in_float32(spoilt)), answer);
}

TEST_F(UntidyMesh, HasTJunctions) {
  for (size_t t = 0, count = mesh.triangles.size(); t < count; t += 17) {
    const auto [a, b, c] = mesh.triangles[t];
    const int middle = static_cast<int>(mesh.vertices.size());
    mesh.vertices.push_back(0.5 * (mesh.vertices[a] + mesh.vertices[b]));
    mesh.triangles[t] = {a, middle, c};
    mesh.triangles.push_back({middle, b, c});
  }
  expect_answer(convert(in_float32(mesh)), answer);
}

TEST_F(UntidyMesh, LiesFarFromTheOrigin) {
  expect_answer(convert(posed(mesh, {0, 0, 1}, 0, {5e5, -4e6, 300})), answer);
  answer.precision = 1e-4;
  expect_answer(convert(in_float32(posed(mesh, {0, 0, 1}, 0, {5e3, -4e3, 300}))), answer);
}

TEST_F(UntidyMesh, HasBodiesThatTouchOrOverlap) {
  for (const Vec3& shift : {Vec3{40, 30, 0}, Vec3{40, 0, 0}, Vec3{37, 27, 2}}) {
    const Mesh both = in_float32(together(mesh, posed(mesh, {0, 0, 1}, 0, shift)));
    EXPECT_EQ(convert(both).summary.bodies, shift.y == 30 ? 2 : 1);
    const Conversion result = convert(both, {.keep_bodies = true});
    SCOPED_TRACE(to_text(result));
    EXPECT_TRUE(result.summary.solid);
    EXPECT_EQ(result.summary.bodies, 2);
    EXPECT_EQ(result.faces.size(), 26);
  }
}

TEST_F(UntidyMesh, WasDrawnInAnotherUnit) {
  const auto text = [&](double factor) { return to_text(convert(in_float32(scaled(mesh, factor)))); };
  EXPECT_NE(text(1 / 25.4).find("--units in"), std::string::npos);
  EXPECT_NE(text(1e-3).find("--units m"), std::string::npos);
  EXPECT_NE(text(1e3).find("check the unit"), std::string::npos);
  EXPECT_EQ(text(1).find("unit"), std::string::npos);
}

}  // namespace
}  // namespace trueup::test
