#include <gtest/gtest.h>

#include "support/known_answer.hpp"
#include "support/mesh_edits.hpp"
#include "support/parts.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using enum FaceType;

struct Case {
  const char* name;
  ModelledPart (*model)();
  KnownAnswer answer;
};

class Invariance : public testing::TestWithParam<Case> {
 protected:
  void SetUp() override {
    ModelledPart part = GetParam().model();
    mesh = std::move(part.mesh);
    answer = GetParam().answer;
    answer.volume = part.volume;
  }

  Mesh mesh;
  KnownAnswer answer;
};

/// Everything but the STEP header's time stamp and the timings.
std::string repeatable_part(Conversion result) {
  result.summary.seconds.clear();
  return result.step.substr(result.step.find("DATA;")) + to_json(result) + to_labels(result);
}

TEST_P(Invariance, Pose) {
  expect_answer(convert(in_float32(posed(mesh, {1, 2, 3}, 0.7, {-11, 5, 17}))), answer);
  expect_answer(convert(in_float32(posed(mesh, {-3, 1, 0.2}, 2.9, {8, -20, 3}))), answer);
}

TEST_P(Invariance, Scale) {
  for (const double factor : {0.02, 50.0}) {
    SCOPED_TRACE(factor);
    KnownAnswer resized = answer;
    resized.volume *= factor * factor * factor;
    for (double& radius : resized.radii) radius *= factor;
    expect_answer(convert(in_float32(scaled(mesh, factor))), resized);
  }
}

TEST_P(Invariance, TriangleOrder) {
  for (const unsigned seed : {1, 2}) expect_answer(convert(in_float32(shuffled(mesh, seed))), answer);
}

TEST_P(Invariance, ThreadCount) {
  const Mesh stored = in_float32(mesh);
  const std::string alone = repeatable_part(convert(stored, {.threads = 1}));
  for (const int threads : {2, 5}) {
    // Not EXPECT_EQ, whose listing of two STEP files would bury the rest.
    EXPECT_TRUE(repeatable_part(convert(stored, {.threads = threads})) == alone) << threads << " threads";
  }
}

INSTANTIATE_TEST_SUITE_P(Parts, Invariance,
                         testing::Values(Case{"Holes",
                                              plate_with_hole_features,
                                              {.faces = {{plane, 7}, {cylinder, 4}, {cone, 2}},
                                               .edges = {{.lines = 12, .circles = 9}},
                                               .radii = {2, 2.5, 3, 4}}},
                                         Case{"Fillets",
                                              filleted_block,
                                              {.faces = {{plane, 6}, {cylinder, 12}, {sphere, 8}},
                                               .edges = {{.lines = 24, .circles = 24}},
                                               .radii = std::vector(20, 2.0)}},
                                         Case{"Boss",
                                              block_with_boss,
                                              {.faces = {{plane, 7}, {cylinder, 1}, {torus, 1}},
                                               .edges = {{.lines = 12, .circles = 3}},
                                               .radii = {2, 6}}}),
                         [](const auto& instance) { return instance.param.name; });

}  // namespace
}  // namespace trueup::test
