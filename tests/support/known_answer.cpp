#include "support/known_answer.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace trueup::test {
namespace {

FaceCounts reported_faces(const Conversion& result) {
  FaceCounts counts;
  for (const FaceReport& face : result.faces) {
    const bool swept = face.type == FaceType::extrusion || face.type == FaceType::revolution;
    ++counts[swept ? FaceType::spline : face.type];
  }
  return counts;
}

void expect_radii(const Conversion& result, const KnownAnswer& answer) {
  std::vector<double> radii;
  for (const Cylinder& cylinder : surfaces_of<Cylinder>(result)) radii.push_back(cylinder.radius);
  for (const Sphere& sphere : surfaces_of<Sphere>(result)) radii.push_back(sphere.radius);
  for (const Torus& torus : surfaces_of<Torus>(result)) radii.push_back(torus.radius);
  std::ranges::sort(radii);
  ASSERT_EQ(radii.size(), answer.radii.size());
  for (std::size_t i = 0; i < radii.size(); ++i) EXPECT_NEAR(radii[i], answer.radii[i], answer.precision * radii[i]);
}

void expect_report(const Conversion& result, const KnownAnswer& answer) {
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(result.summary.bodies, answer.bodies);
  EXPECT_NEAR(result.summary.volume, answer.volume, answer.precision * answer.volume);
  EXPECT_EQ(reported_faces(result), answer.faces);
  for (const FaceReport& face : result.faces) EXPECT_EQ(face.fallback.empty(), face.primitive.has_value()) << face.name;
  expect_radii(result, answer);
}

void expect_edges(const EdgeCounts& found, const EdgeCounts& drawn) {
  EXPECT_EQ(found.lines, drawn.lines);
  EXPECT_EQ(found.circles, drawn.circles);
  EXPECT_EQ(found.ellipses, drawn.ellipses);
  EXPECT_GE(found.others, drawn.others);
  EXPECT_LE(found.others, 2 * drawn.others);
}

void expect_file(const StepFacts& file, const KnownAnswer& answer) {
  EXPECT_TRUE(file.valid);
  EXPECT_TRUE(file.closed);
  EXPECT_EQ(file.solids, answer.bodies);
  EXPECT_EQ(file.shells, answer.bodies + answer.voids);
  EXPECT_NEAR(file.volume, answer.volume, answer.precision * answer.volume);
  EXPECT_EQ(file.faces, answer.faces);
  if (answer.edges) expect_edges(file.edges, *answer.edges);
}

}  // namespace

void expect_answer(const Conversion& result, const KnownAnswer& answer) {
  expect_report(result, answer);
  expect_file(read_back(result.step), answer);
}

}  // namespace trueup::test
