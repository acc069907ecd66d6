#include "designs/generate.hpp"

#include <gtest/gtest.h>

#include "designs/model.hpp"

namespace trueup::designs {
namespace {

double volume_of(const Steps& steps) { return survey(model({.steps = steps})).facts.volume; }

const Step kBlock{Add{Extrusion{rectangle(40, 30), 0, 10}}};

TEST(DesignModel, SketchesHaveTheirAreas) {
  const auto area = [](const Outline& outline) { return volume_of({{Add{Extrusion{outline, 0, 1}}}}); };
  EXPECT_NEAR(area(rectangle(40, 30, {5})), 1200 - (4 - kPi) * 25, 1e-6);
  EXPECT_NEAR(area(rectangle(40, 30, {.size = 5, .chamfer = true})), 1200 - 50, 1e-6);
  EXPECT_NEAR(area(slot(30, 10)), 200 + kPi * 25, 1e-6);
  EXPECT_NEAR(area(hexagon(10)), 50 * std::numbers::sqrt3, 1e-6);
  EXPECT_THROW(rectangle(40, 8, {5}), Unbuildable);
}

TEST(DesignModel, StepsHaveTheirVolumes) {
  EXPECT_NEAR(volume_of({kBlock, {Shell{2}, {level(10)}}}), 12000 - 36 * 26 * 8, 1e-6);
  EXPECT_NEAR(volume_of({kBlock, {Blend{{.size = 1, .chamfer = true}, 10, 10}}}), 12000 - 70 + 4.0 / 3, 1e-6);
  const double top = 10 - 6 * std::tan(5 * kDegree);
  EXPECT_NEAR(volume_of({{Add{Extrusion{circle(10), 0, 6, 5 * kDegree}}}}), 2 * kPi * (100 + 10 * top + top * top),
              1e-6);
}

TEST(DesignModel, AShellKeepsTheToriOfTightCorners) {
  const Steps tub{{Add{Extrusion{rectangle(40, 30, {5}), 0, 15}}}, {Blend{{4}, 0, 0}}, {Shell{2}, {level(15)}}};
  std::vector<double> tubes;
  for (const Region& face : survey(model({.steps = tub})).regions)
    if (face.type == FaceType::torus && face.carries(face, 1e-6))
      tubes.push_back(std::get<Torus>(*face.surface).radius);
  ASSERT_EQ(tubes.size(), 8);
  EXPECT_NEAR(std::ranges::min(tubes), 2, 1e-9);
  EXPECT_NEAR(std::ranges::max(tubes), 4, 1e-9);
}

TEST(DesignGenerator, ASeedGivesTheSamePartEverywhere) {
  const Specimen specimen = generate(4);
  EXPECT_EQ(specimen.design.family, "bearing-block");
  EXPECT_EQ(specimen.truth.regions.size(), 21);
  EXPECT_NEAR(specimen.truth.facts.volume, 15896.34, 0.01);
}

}  // namespace
}  // namespace trueup::designs
