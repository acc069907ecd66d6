#include <gtest/gtest.h>

#include <algorithm>
#include <limits>
#include <numbers>
#include <random>
#include <span>

#include "support/parts.hpp"
#include "support/scanning.hpp"
#include "trueup/convert.hpp"
#include "trueup/error.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

constexpr double kPlateVolume = 8 * (60 * 40 - 100 + std::numbers::pi * (25 - 36 - 3 * 6.25));

auto count_faces(const Conversion& result, FaceType type) {
  return std::ranges::count(result.faces, type, &FaceReport::type);
}

std::vector<double> hole_diameters(const Conversion& result) {
  std::vector<double> diameters;
  for (const FeatureReport& feature : result.recognition.features)
    if (is_hole(feature.type)) diameters.push_back(feature.sizes.at("diameter"));
  std::ranges::sort(diameters);
  return diameters;
}

void expect_plate(const Conversion& result, const Scanner& scanner = {}) {
  // Waves leave the radius of a quarter circle too uncertain to be rounded.
  const double precision = scanner.waviness > 0 ? 5e-4 : 1e-6;
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(result.faces.size(), 14);
  EXPECT_EQ(count_faces(result, FaceType::plane), 6);
  EXPECT_EQ(count_faces(result, FaceType::cylinder), 8);
  EXPECT_NEAR(result.summary.volume, kPlateVolume, precision * kPlateVolume);
  EXPECT_EQ(hole_diameters(result), (std::vector<double>{5, 5, 5, 12}));
  EXPECT_TRUE(std::ranges::any_of(result.recognition.patterns, [](const PatternReport& pattern) {
    return pattern.type == PatternType::linear && pattern.count == 3 && std::abs(pattern.spacing - 15) < 1e-9;
  }));
}

Cloud without(const Cloud& cloud, const std::function<bool(const Vec3&, const Vec3&)>& unseen) {
  Cloud seen;
  for (size_t i = 0; i < cloud.points.size(); ++i)
    if (!unseen(cloud.points[i], cloud.normals[i])) {
      seen.points.push_back(cloud.points[i]);
      seen.normals.push_back(cloud.normals[i]);
    }
  return seen;
}

class Scanners : public testing::TestWithParam<Scanner> {};

TEST_P(Scanners, AMeshGivesThePlateAsDesigned) {
  expect_plate(convert(scan_mesh(plate_field(), GetParam())), GetParam());
}

TEST_P(Scanners, ACloudGivesThePlateAsDesigned) {
  expect_plate(convert_cloud({scan_cloud(plate_field(), GetParam()).points}), GetParam());
}

std::string name_of(const testing::TestParamInfo<Scanner>& scanner) {
  return std::array{"Fine", "Coarse", "Noisy", "Wavy"}[scanner.index];
}

// The plate's size is 72, so the third has five times the noise of the judge's scans, at their spacing.
INSTANTIATE_TEST_SUITE_P(Scan, Scanners,
                         testing::Values(Scanner{0.3, 0.015}, Scanner{0.55, 0.02}, Scanner{0.18, 0.072},
                                         Scanner{0.3, 0.01, 0.02}),
                         name_of);

TEST(Scan, ReportsItsNoiseAndEachSizesUncertainty) {
  const Conversion result = convert_cloud(scan_cloud(plate_field(), {0.4, 0.02}));
  const ScanQuality quality = result.summary.scan.value_or(ScanQuality{});
  EXPECT_NEAR(quality.noise, 0.02, 0.004);
  EXPECT_NEAR(quality.spacing, 0.4, 0.05);
  EXPECT_NEAR(result.summary.deviation.rms, 0.02, 0.004);
  for (const FaceReport& face : result.faces) {
    if (face.type != FaceType::cylinder) continue;
    EXPECT_GT(face.uncertainty.value_or(Uncertainty{}).radius, 0.001);
    EXPECT_LT(face.uncertainty.value_or(Uncertainty{}).radius, 0.5);
  }
  EXPECT_GT(result.recognition.features.at(0).uncertainties.at("diameter"), 0);
  EXPECT_NE(to_json(result).find("\"uncertainty\""), std::string::npos);
}

TEST(Scan, TightHolesWithRoughWallsAreCylinders) {
  const Field plate{[](const Vec3& p) {
                      const double box = std::max({std::abs(p.x) - 20, std::abs(p.y) - 12, std::abs(p.z) - 3});
                      const double x = p.x - std::clamp(std::round(p.x / 10), -1.0, 1.0) * 10;
                      return std::max(box, 1.25 + 0.12 * std::sin(2 * p.z + p.x) - std::hypot(x, p.y));
                    },
                    {-20, -12, -3},
                    {20, 12, 3}};
  const Conversion result = convert(scan_mesh(plate, {0.55, 0.02}));
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  ASSERT_EQ(hole_diameters(result).size(), 3);
  for (const double diameter : hole_diameters(result)) EXPECT_NEAR(diameter, 2.5, 0.15);
}

TEST(Scan, NarrowChamfersOnARoundPartAreCones) {
  const Field washer{
      [](const Vec3& p) {
        const double radius = std::hypot(p.x, p.y);
        const double height = std::abs(p.z) - 4;
        return std::max({radius - 15, height, 6 - radius, (radius - 15 + height + 1.1) / std::numbers::sqrt2,
                         (6 - radius + height + 1.1) / std::numbers::sqrt2});
      },
      {-15, -15, -4},
      {15, 15, 4}};
  const Conversion result = convert(scan_mesh(washer, {}));
  SCOPED_TRACE(to_text(result));
  EXPECT_EQ(result.faces.size(), 8);
  EXPECT_EQ(count_faces(result, FaceType::cone), 4);
}

TEST(Scan, AFilletOnAShallowEdgeIsKept) {
  // A roof whose sides meet at 36 degrees, rounded with a radius of 4.
  const Field roof{[](const Vec3& p) {
                     const Vec2 side{std::sin(0.1 * std::numbers::pi), std::cos(0.1 * std::numbers::pi)};
                     const Vec2 at{std::abs(p.x), p.z};
                     const double top = (cross(at, side) > 0 ? dot(at, side) : norm(at)) - 4;
                     return std::max({at.x - 15, std::abs(p.y) - 12, -8 - p.z, top});
                   },
                   {-15, -12, -8},
                   {15, 12, 4}};
  const Conversion result = convert(scan_mesh(roof, {}));
  SCOPED_TRACE(to_text(result));
  EXPECT_EQ(result.faces.size(), 8);
  EXPECT_EQ(count_faces(result, FaceType::cylinder), 1);
}

TEST(Scan, AMeshersVerticesShowAChamferThatHasOnlyItsEdges) {
  // Circles about the z axis, half a unit apart: a peg of radius 6 and height 8, with a chamfer of 0.4.
  Cloud cloud;
  const auto add_circle = [&](double radius, double z) {
    const int count = std::max(1, static_cast<int>(4 * std::numbers::pi * radius));
    for (int k = 0; k < count; ++k) {
      const double angle = 2 * std::numbers::pi * k / count + z + radius;
      cloud.points.push_back({radius * std::cos(angle), radius * std::sin(angle), z});
    }
  };
  for (int k = 0; k < 12; ++k) add_circle(0.5 * k, 0);
  for (int k = 0; k <= 15; ++k) add_circle(6, 7.6 * k / 15);
  for (int k = 0; k <= 11; ++k) add_circle(5.6 * k / 11, 8);
  const Conversion result = convert_cloud(cloud);
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(result.faces.size(), 4);
  EXPECT_EQ(count_faces(result, FaceType::cone), 1);
}

TEST(Scan, StaysOneUnderAWideTolerance) {
  EXPECT_TRUE(convert(scan_mesh(plate_field(), {0.55, 0.02}), {.tolerance = 0.3}).summary.scan);
}

TEST(Scan, ATessellationIsNotTakenForOne) { EXPECT_FALSE(convert(ring().mesh).summary.scan); }

TEST(Scan, StraysAndMissesGetNoLabel) {
  Cloud cloud{scan_cloud(plate_field(), {}).points};
  const size_t on_part = cloud.points.size();
  std::mt19937 random(cloud.points.size());
  std::uniform_real_distribution<double> share;
  for (int i = 0; i < 200; ++i)
    cloud.points.push_back({60 * share(random), 40 * share(random), 10 + 20 * share(random)});
  cloud.points.push_back({std::numeric_limits<double>::quiet_NaN(), 0, 0});
  const Conversion result = convert_cloud(cloud);
  expect_plate(result);
  ASSERT_EQ(result.labels.size(), cloud.points.size());
  EXPECT_EQ(std::ranges::count(std::span(result.labels).subspan(on_part), -1), 201);
  EXPECT_LT(std::ranges::count(std::span(result.labels).first(on_part), -1), on_part / 200);
}

TEST(Scan, UnevenDensityChangesNothing) {
  Cloud cloud = scan_cloud(plate_field(), {0.5, 0.015});
  const Cloud dense =
      without(scan_cloud(plate_field(), {0.22, 0.015, 0, 2}), [](const Vec3& p, const Vec3&) { return p.x > 25; });
  cloud.points.insert(cloud.points.end(), dense.points.begin(), dense.points.end());
  expect_plate(convert_cloud({cloud.points}));
}

TEST(Scan, GapsAreBridgedFromTheFacesAboutThem) {
  const Conversion result = convert_cloud(without(scan_cloud(plate_field(), {}), [](const Vec3& p, const Vec3&) {
    return norm(p - Vec3{45, 27, 8}) < 4 || norm(p - Vec3{30, 0, 0}) < 3 || norm(p - Vec3{28, 27, 4}) < 2;
  }));
  expect_plate(result);
  EXPECT_EQ(std::ranges::count(result.notes, "gaps in the scan bridged: 3"), 1);
}

TEST(Scan, AnUnseenUndersideIsFlatAndTheHolesGoThroughIt) {
  const Cloud above = without(scan_cloud(plate_field(), {}), [](const Vec3& p, const Vec3&) { return p.z < 2; });
  for (const Cloud& cloud : {above, Cloud{above.points}}) {
    const Conversion result = convert_cloud(cloud);
    SCOPED_TRACE(to_text(result));
    EXPECT_TRUE(result.summary.solid);
    EXPECT_EQ(count_faces(result, FaceType::plane), 6);
    EXPECT_EQ(count_faces(result, FaceType::cylinder), 8);
    EXPECT_EQ(hole_diameters(result), (std::vector<double>{5, 5, 5, 12}));
    EXPECT_NEAR(result.summary.volume, 0.75 * kPlateVolume, 0.04 * kPlateVolume);
    EXPECT_EQ(std::ranges::count_if(result.faces, [](const FaceReport& face) { return face.seen < 0.1; }), 1);
  }
}

TEST(Scan, AnOrganicFaceBecomesASpline) {
  const Conversion result = convert(scan_mesh(wave_field(), {}));
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(count_faces(result, FaceType::plane), 5);
  EXPECT_GE(count_faces(result, FaceType::spline), 1);
  EXPECT_LE(result.faces.size(), 8);
  EXPECT_LT(result.summary.deviation.rms, 0.05);
}

TEST(Scan, ThreadsAndOrderChangeNothing) {
  Cloud cloud{scan_cloud(plate_field(), {}).points};
  const Conversion first = convert_cloud(cloud, {.threads = 1});
  EXPECT_EQ(convert_cloud(cloud, {.threads = 2}).labels, first.labels);
  std::ranges::reverse(cloud.points);
  std::vector<int> labels = convert_cloud(cloud).labels;
  std::ranges::reverse(labels);
  EXPECT_EQ(labels, first.labels);
}

TEST(Scan, PointsOnNoSurfaceAreRefused) {
  Cloud line;
  for (int i = 0; i < 100; ++i) line.points.push_back({1.0 * i, 0, 0});
  for (const Cloud& cloud : {Cloud{}, Cloud{{{1, 2, 3}}}, Cloud{std::vector<Vec3>(50)}, line})
    EXPECT_THROW(convert_cloud(cloud), InputError);
  EXPECT_THROW(convert_cloud({line.points, {{0, 0, 1}}}), InputError);
}

// So noisy a mesh is averaged and meshed anew, like a cloud.
TEST(Scan, AnOpenNoisyMeshKeepsItsOutside) {
  constexpr int kSide = 240;
  std::mt19937 random(1);
  std::normal_distribution<double> noise(0, 0.06);
  Mesh valley;
  for (int i = 0; i < kSide; ++i)
    for (int j = 0; j < kSide; ++j) {
      const double x = 0.2 * (i - kSide / 2.0);
      valley.vertices.push_back({x, 0.2 * j, 0.5 * std::abs(x) + noise(random)});
      const int v = i * kSide + j;
      if (i > 0 && j > 0)
        valley.triangles.insert(valley.triangles.end(), {{v - kSide - 1, v - 1, v}, {v - kSide - 1, v, v - kSide}});
    }
  const Conversion result = convert(valley);
  ASSERT_EQ(count_faces(result, FaceType::plane), 2) << to_text(result);
  for (const FaceReport& face : result.faces) EXPECT_GT(std::get<Plane>(face.primitive.value_or(Plane{})).axis.z, 0.8);
}

TEST(Scan, AComputedLoftIsOneSplineAndNoChancePrimitives) {
  // From a rounded square at z = 0 to a smaller, turned ellipse at z = 20.
  const auto wall = [](double turn, double share) {
    const double squarish = 12 + 1.5 * std::cos(4 * turn);
    const double oval = 8 + 2 * std::cos(2 * turn + 0.7);
    const double radius = std::lerp(squarish, oval, share * share * (3 - 2 * share));
    return Vec3{radius * std::cos(turn), radius * std::sin(turn), 20 * share};
  };
  Cloud cloud;
  const auto add_ring = [&](double share, double scale) {
    const int count = std::max(1, static_cast<int>(170 * scale));
    for (int k = 0; k < count; ++k) {
      const Vec3 point = wall(2 * std::numbers::pi * k / count + 9 * share + scale, share);
      cloud.points.push_back({scale * point.x, scale * point.y, point.z});
    }
  };
  for (int k = 0; k <= 50; ++k) add_ring(k / 50.0, 1);
  for (int k = 0; k < 28; ++k)
    for (const double share : {0, 1}) add_ring(share, k / 28.0);
  const Conversion result = convert_cloud(cloud);
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(count_faces(result, FaceType::plane), 2);
  EXPECT_LE(result.faces.size(), 4);
}

TEST(Scan, ANarrowLandBesideACountersinkLeavesNoScraps) {
  const Field bar{[](const Vec3& p) {
                    const double radius = std::hypot(p.x, p.y);
                    return std::max({std::abs(p.x) - 15, std::abs(p.y) - 6.6, std::abs(p.z) - 4, 3 - radius,
                                     (2 + p.z - radius) / std::numbers::sqrt2});
                  },
                  {-15, -7, -4},
                  {15, 7, 4}};
  const Conversion result = convert(scan_mesh(bar, {.spacing = 0.25, .noise = 0.015}));
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(result.faces.size(), 8);
  EXPECT_EQ(count_faces(result, FaceType::cone), 1);
}

TEST(Scan, ASlitKeepsItsEnds) {
  const Field block{[](const Vec3& p) {
                      const double slit = std::min(0.7 - std::abs(p.x), p.z + 2);
                      return std::max({std::abs(p.x) - 15, std::abs(p.y) - 8, std::abs(p.z) - 6, slit});
                    },
                    {-15, -8, -6},
                    {15, 8, 6}};
  const Conversion result = convert(scan_mesh(block, {.spacing = 0.25, .noise = 0.015}));
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(result.faces.size(), 10);
  EXPECT_NEAR(result.summary.volume, 16 * (30 * 12 - 1.4 * 8), 2);
}

}  // namespace
}  // namespace trueup::test
