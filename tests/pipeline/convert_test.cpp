#include "trueup/convert.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/mesh_edits.hpp"
#include "support/parts.hpp"
#include "trueup/error.hpp"

namespace trueup::test {
namespace {

/// For the planes and cylinders of a drilled plate.
double distance_to(const Primitive& surface, const Vec3& point) {
  if (const auto* plane = std::get_if<Plane>(&surface)) return std::abs(dot(plane->axis, point - plane->origin));
  const auto& cylinder = std::get<Cylinder>(surface);
  return std::abs(norm(cross(cylinder.axis, point - cylinder.origin)) - cylinder.radius);
}

TEST(Convert, LabelsFollowTheInputOrder) {
  const Mesh mesh = in_float32(shuffled(drilled_plate().mesh, 3));
  const Conversion result = convert(mesh);
  ASSERT_EQ(result.labels.size(), mesh.triangles.size());
  for (std::size_t triangle = 0; triangle < mesh.triangles.size(); ++triangle) {
    const FaceReport& face = result.faces.at(result.labels[triangle]);
    ASSERT_EQ(face.id, result.labels[triangle]);
    for (const int vertex : mesh.triangles[triangle]) {
      ASSERT_LT(distance_to(face.primitive.value(), mesh.vertices[vertex]), 1e-4) << "triangle " << triangle;
    }
  }
}

TEST(Convert, DroppedTriangleHasNoLabel) {
  Mesh mesh = block().mesh;
  mesh.triangles.insert(mesh.triangles.begin() + 4, {0, 0, 1});
  const Conversion result = convert(mesh);
  ASSERT_EQ(result.labels.size(), mesh.triangles.size());
  EXPECT_EQ(result.labels[4], -1);
  EXPECT_EQ(std::ranges::count(result.labels, -1), 1);
}

TEST(Convert, AnnouncesStagesThatItTimes) {
  std::vector<std::string> stages;
  const Conversion result =
      convert(block().mesh, {.on_stage = [&](std::string_view stage) { stages.emplace_back(stage); }});
  EXPECT_FALSE(stages.empty());
  for (const std::string& stage : stages)
    EXPECT_GT(std::ranges::count(result.summary.seconds, stage, &StageTime::stage), 0) << stage;
}

TEST(Convert, UsesTheGivenTolerance) {
  EXPECT_DOUBLE_EQ(convert(block().mesh, {.tolerance = 0.01}).summary.tolerance, 0.01);
}

TEST(Convert, RejectsAMeshWithoutSurface) { EXPECT_THROW(convert(Mesh{}), InputError); }

TEST(Convert, RejectsOptionsOutOfRange) {
  const Mesh mesh = block().mesh;
  EXPECT_THROW(convert(mesh, {.tolerance = -1}), std::invalid_argument);
  EXPECT_THROW(convert(mesh, {.min_sides = 2}), std::invalid_argument);
  EXPECT_THROW(convert(mesh, {.threads = -1}), std::invalid_argument);
}

}  // namespace
}  // namespace trueup::test
