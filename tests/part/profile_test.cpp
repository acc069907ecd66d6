#include "part/profile.hpp"

#include <gtest/gtest.h>

#include "part/trace_topology.hpp"
#include "support/labelled_mesh.hpp"
#include "support/modelling.hpp"

namespace trueup::test {
namespace {

constexpr Precision kPrecision{.size = 30, .noise = 1e-6, .loose = 2e-3, .sag = 0.03};
constexpr Vec3 kUp{0, 0, 1};
const Frame kAboutZ = Frame::about({}, kUp);

/// Of the one face that lies on none of the surfaces.
std::optional<Profile> profile_of(const Mesh& input, const std::vector<Primitive>& surfaces, const Motion& motion) {
  const auto [mesh, segmentation] = labelled(input, surfaces);
  const Part part = trace_topology(mesh, segmentation, kPrecision);
  for (const Face& face : part.faces)
    if (!face.primitive) return find_profile(part, face, motion);
  throw std::logic_error("every face has a surface");
}

std::vector<Primitive> ends(double low, double high) { return {Plane{{0, 0, low}, -kUp}, Plane{{0, 0, high}, kUp}}; }

Vec2 point_at(const Profile& profile, double share) {
  return profile.curve.at(mix(profile.curve.knots.front(), profile.curve.knots.back(), share));
}

Mesh oval_bar() {
  Mesh bar = tessellate(regular_prism({0, 0, 0}, 48, 5, 20)).mesh;
  for (Vec3& vertex : bar.vertices) vertex.x *= 1.6;
  return bar;
}

Mesh barrel() {
  Mesh ball = test::ball().mesh;
  for (Vec3& vertex : ball.vertices) vertex.z *= 1.5;
  return ball;
}

TEST(Profile, OfAnOvalBarIsItsEllipseAndRunsAnticlockwise) {
  const auto profile = profile_of(oval_bar(), ends(0, 20), {kAboutZ});
  ASSERT_TRUE(profile);
  EXPECT_TRUE(profile->closed);
  for (int i = 0; i < 100; ++i) {
    const Vec2 point = point_at(*profile, i / 100.0);
    EXPECT_NEAR(std::hypot(point.x / 8, point.y / 5), 1, 1e-4);
    EXPECT_GT(cross(point, point_at(*profile, (i + 1) / 100.0)), 0);
  }
}

TEST(Profile, OfATurnedOvalRunsFromPoleToPole) {
  const auto profile = profile_of(barrel(), {}, {.frame = kAboutZ, .revolves = true});
  ASSERT_TRUE(profile);
  EXPECT_FALSE(profile->closed);
  EXPECT_NEAR(point_at(*profile, 0).y, -12, 1e-6);
  EXPECT_NEAR(point_at(*profile, 1).y, 12, 1e-6);
  for (int i = 0; i <= 100; ++i) {
    const Vec2 point = point_at(*profile, i / 100.0);
    EXPECT_NEAR(std::hypot(point.x / 8, point.y / 12), 1, 1e-3);
  }
}

TEST(Profile, OfARingIsItsClosedSection) {
  const auto profile = profile_of(ring().mesh, {}, {.frame = kAboutZ, .revolves = true});
  ASSERT_TRUE(profile);
  EXPECT_TRUE(profile->closed);
  for (int i = 0; i <= 100; ++i) EXPECT_NEAR(norm(point_at(*profile, i / 100.0) - Vec2{12, 0}), 3, 1e-3);
}

TEST(Profile, ThereIsNoneForTheWrongMotion) {
  EXPECT_FALSE(profile_of(oval_bar(), ends(0, 20), {Frame::about({}, {1, 0, 0})}));
  EXPECT_FALSE(profile_of(oval_bar(), ends(0, 20), {.frame = kAboutZ, .revolves = true}));
  EXPECT_FALSE(profile_of(barrel(), {}, {kAboutZ}));
}

TEST(Profile, ThereIsNoneForADirectionThatIsOneDegreeOff) {
  EXPECT_FALSE(profile_of(oval_bar(), ends(0, 20), {Frame::about({}, rotated(kUp, {1, 0, 0}, kDegree))}));
}

TEST(Profile, ThereIsNoneAroundSharpCorners) { EXPECT_FALSE(profile_of(gridded_cube(4), ends(0, 10), {kAboutZ})); }

}  // namespace
}  // namespace trueup::test
