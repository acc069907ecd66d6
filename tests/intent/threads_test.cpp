#include <gtest/gtest.h>

#include "geometry/vector_tools.hpp"
#include "pipeline/wall_meshes.hpp"
#include "support/mesh_edits.hpp"
#include "support/step_facts.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using enum FaceType;

struct Expected {
  FaceCounts faces;
  double pitch = 0;
  double major_diameter = 0;
  double minor_diameter = 0;
  double length = 0;
  ThreadForm form;
};

/// The thread is the part's only feature, and all its curved faces.
Conversion expect_thread(const Mesh& mesh, const Expected& expected) {
  const Vec3 turn{0, 0.6, 0.8};
  Conversion result = convert(in_float32(shuffled(posed(mesh, turn, 2, {3, -4, 5}), 2)));
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  const StepFacts file = read_back(result.step);
  EXPECT_TRUE(file.valid && file.closed);
  EXPECT_EQ(file.faces, expected.faces);
  EXPECT_EQ(result.recognition.features.size(), 1);
  for (const FeatureReport& thread : result.recognition.features) {
    EXPECT_EQ(thread.id, "t1");
    EXPECT_EQ(thread.type, FeatureType::thread);
    EXPECT_EQ(count_of(thread.faces), count_of(result.faces) - expected.faces.at(plane));
    EXPECT_EQ(thread.sizes.at("pitch"), expected.pitch);
    EXPECT_NEAR(thread.sizes.at("major_diameter"), expected.major_diameter, 1e-3);
    EXPECT_NEAR(thread.sizes.at("minor_diameter"), expected.minor_diameter, 1e-3);
    EXPECT_EQ(thread.sizes.at("length"), expected.length);
    EXPECT_LT(norm(cross(thread.axis.value(), rotated({0, 0, 1}, turn, 2))), 1e-5);
    const ThreadForm form = thread.thread.value();
    EXPECT_EQ(std::tie(form.internal, form.left_handed, form.starts),
              std::tie(expected.form.internal, expected.form.left_handed, expected.form.starts));
  }
  return result;
}

TEST(Thread, ABoltHasTwoFlanksACrestAndARoot) {
  const IsoThread m8{8, 1.25};
  const Conversion result = expect_thread(cut_solid(thread_wall(m8, 5), 0, 5),
                                          {{{plane, 2}, {cylinder, 2}, {spline, 2}}, 1.25, 8, m8.minor_diameter(), 5});
  EXPECT_NE(to_text(result).find("1 × outer ⌀8 × 1.25 pitch, right hand, minor ⌀6.647, 5 long  (t1)"),
            std::string::npos);
  EXPECT_NE(to_json(result).find(R"("hand": "right")"), std::string::npos);
  EXPECT_NE(result.step.find(" t1'"), std::string::npos);
}

TEST(Thread, ALeftHandedNutIsNoHole) {
  const IsoThread m10{.diameter = 10, .pitch = 1.5, .left_handed = true};
  expect_thread(cut_solid(thread_wall(m10, 5), 0, 5, 17),
                {{{plane, 6}, {cylinder, 2}, {spline, 2}}, 1.5, 10, m10.minor_diameter(), 5, {true, true}});
}

TEST(Thread, ItsStartsAreCounted) {
  const IsoThread screw{.diameter = 12, .pitch = 2, .starts = 3};
  expect_thread(cut_solid(thread_wall(screw, 9), 0, 9),
                {{{plane, 2}, {cylinder, 6}, {spline, 6}}, 2, 12, screw.minor_diameter(), 9, {.starts = 3}});
}

TEST(Thread, ATwistedCircleIsOne) {
  // With as many slices in a turn as sides, its quads are flat.
  for (const int slices : {48, 60}) {
    const Mesh wall = twisted_wall(circle_outline({0.5, 0}, 3.5, 20), 6, -3 * kTurn, slices);
    const Conversion result =
        expect_thread(cut_solid(wall, 0.33, 5.33), {{{plane, 2}, {spline, 2}}, 2, 8, 6, 5, {false, true}});
    EXPECT_NEAR(result.summary.volume, 5 * kPi * 3.5 * 3.5, 0.05);
  }
}

TEST(Thread, AHiddenRoundingCostsNoFace) {
  const IsoThread m6{6, 1};
  expect_thread(on_grid(cut_solid(thread_wall(m6, 4), 0, 4), 5e-5),
                {{{plane, 2}, {cylinder, 2}, {spline, 2}}, 1, 6, m6.minor_diameter(), 4});
}

}  // namespace
}  // namespace trueup::test
