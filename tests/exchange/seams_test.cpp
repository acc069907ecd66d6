#include <gtest/gtest.h>

#include "exchange/step/write_step.hpp"
#include "support/step_facts.hpp"

namespace trueup {
namespace {

class WholeTorus : public testing::TestWithParam<double> {};

// A lemon and an apple have no edge but the seam from pole to pole.
TEST_P(WholeTorus, ClosesWhereItCrossesItsAxis) {
  const double major = GetParam();
  const double minor = 10;
  Solid solid{.precision = {.size = 30, .noise = 1e-6, .loose = 1e-4}, .shells = {{.closed = true}}};
  solid.faces.add({.primitive = Torus{{}, {0, 0, 1}, minor, major}});
  const FileSolid file = lay_out_for_file(solid);
  EXPECT_EQ(file.solid.edges.size(), 1U);

  const std::vector<std::string> names(1);
  const test::StepFacts facts = test::read_back(write_step(file, "torus", {names, {}, 1e-6}));
  EXPECT_TRUE(facts.valid);
  EXPECT_EQ(facts.solids, 1);
  const double half_height = std::sqrt(minor * minor - major * major);
  const double volume = kTurn * (half_height * (2 * minor * minor + major * major) / 3 +
                                 minor * minor * major * std::acos(-major / minor));
  EXPECT_NEAR(facts.volume, volume, 1e-4 * volume);
}

INSTANTIATE_TEST_SUITE_P(Seams, WholeTorus, testing::Values(-6.0, 6.0));

}  // namespace
}  // namespace trueup
