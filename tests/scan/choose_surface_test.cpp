#include "scan/segment/choose_surface.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "designs/dice.hpp"
#include "geometry/primitive_ops.hpp"

namespace trueup::test {
namespace {

constexpr double kScatter = 0.01;
constexpr Vec3 kUp{0, 0, 1};

/// Noisy samples of a surface, within `reach` of a point.
scan::Samples patch_of(const Primitive& surface, const Vec3& middle, double reach) {
  designs::Dice dice(1, designs::Dice::Purpose::spoil);
  scan::Samples samples{.size = 50, .spacing = 0.2};
  const auto error = [&] { return std::numbers::sqrt3 * kScatter * dice.between(-1, 1); };
  for (int i = 0; i < 300; ++i) {
    const Vec3 point = projected(surface, middle + reach * dice.direction());
    const Vec3 normal = offset_from(surface, point).normal;
    samples.points.push_back(point + error() * normal);
    samples.normals.push_back(normalized(normal + Vec3{error(), error(), error()}));
  }
  return samples;
}

scan::Fit simplest(const scan::Samples& samples, const scan::Hints& hints = {}) {
  std::vector<int> all(samples.points.size());
  std::iota(all.begin(), all.end(), 0);
  return scan::Fitter(samples, {.scatter = kScatter}, all).simplest(hints, {});
}

TEST(ChooseSurface, FindsEachTypeFromAPatchOfIt) {
  for (const Primitive& surface :
       std::vector<Primitive>{Plane{{5, 0, 0}, kAskew}, Cylinder{{}, kUp, 5}, Cone{{}, kUp, 5, 30 * kDegree},
                              Sphere{{}, 5}, Torus{{}, kUp, 2, 4}}) {
    const scan::Samples samples = patch_of(surface, {5.5, 0, 0.5}, 3);
    const scan::Fit fit = simplest(samples);
    EXPECT_EQ(fit.surface.index(), surface.index());
    EXPECT_NEAR(fit.cost, 1, 0.2);
    for (const Vec3& point : samples.points) ASSERT_LT(distance_to(fit.surface, projected(surface, point)), kScatter);
  }
}

TEST(ChooseSurface, CurvatureThatTheNoiseHidesGivesAPlane) {
  const Cylinder wide{{-100, 0, 0}, kUp, 100};
  EXPECT_TRUE(is_plane(simplest(patch_of(wide, {}, 0.5)).surface));
  EXPECT_TRUE(std::holds_alternative<Cylinder>(simplest(patch_of(wide, {}, 8)).surface));
}

TEST(ChooseSurface, ANeighboursAxisSettlesTheRadiusOfASmallPatch) {
  scan::Hints hints;
  hints.add(Axis{{}, kUp}, 0.1);
  const scan::Fit fit = simplest(patch_of(Cylinder{{}, kUp, 5}, {5, 0, 0}, 0.6), hints);
  EXPECT_TRUE(std::holds_alternative<Cylinder>(fit.surface));
  EXPECT_EQ(fit.freedom, 1);
  EXPECT_NEAR(radius_of(fit.surface), 5, 0.003);
}

TEST(ChooseSurface, AWrongHintIsRefused) {
  scan::Hints hints;
  hints.add(Axis{{1, 0, 0}, kUp}, 0.1);
  EXPECT_NEAR(radius_of(simplest(patch_of(Cylinder{{}, kUp, 5}, {5, 0, 0}, 3), hints).surface), 5, 0.03);
}

TEST(ChooseSurface, AFewOutliersDoNotMoveIt) {
  scan::Samples samples = patch_of(Cylinder{{}, kUp, 5}, {5, 0, 0}, 3);
  for (int i = 0; i < samples.count(); i += 30) samples.points[i] += 20 * kScatter * samples.normals[i];
  const scan::Fit fit = simplest(samples);
  EXPECT_TRUE(std::holds_alternative<Cylinder>(fit.surface));
  EXPECT_NEAR(radius_of(fit.surface), 5, 0.03);
}

TEST(ChooseSurface, HintsAreKeptOnce) {
  scan::Hints hints;
  hints.add(Axis{{}, kUp}, 0.1);
  hints.add(Axis{{0.05, 0, 9}, -kUp}, 0.1);
  hints.add(Axis{{3, 0, 0}, kUp}, 0.1);
  EXPECT_EQ(hints.axes.size(), 2);
  EXPECT_EQ(hints.directions.size(), 1);
}

TEST(ChooseSurface, WhatIsTooTightOrTooSlackIsImplausible) {
  const scan::Samples samples{.size = 50, .spacing = 0.2};
  EXPECT_TRUE(scan::is_plausible(Cylinder{{}, kUp, 5}, samples));
  EXPECT_FALSE(scan::is_plausible(Cylinder{{}, kUp, 0.02}, samples));
  EXPECT_FALSE(scan::is_plausible(Sphere{{}, 1e5}, samples));
  EXPECT_FALSE(scan::is_plausible(Cone{{}, kUp, 5, 0.001 * kDegree}, samples));
  EXPECT_FALSE(scan::is_plausible(Torus{{}, kUp, 5, 0.001}, samples));
}

}  // namespace
}  // namespace trueup::test
