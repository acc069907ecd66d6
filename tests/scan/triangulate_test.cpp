#include "scan/mesh/triangulate.hpp"

#include <gtest/gtest.h>

#include "scan/sample/cloud_samples.hpp"
#include "scan/scanned_shapes.hpp"
#include "scan/segment/segment_samples.hpp"

namespace trueup::test {
namespace {

SurfaceMesh triangulated(const std::vector<Vec3>& points) {
  scan::Samples samples = downsample(scan::link_cloud(points)).samples;
  return triangulate(segment_samples(samples, scan::estimate_noise(samples, 0.004, {}), {})).mesh;
}

/// Which side is out is decided later, when the gaps are bridged.
double enclosed_by(const SurfaceMesh& mesh) { return std::abs(volume_of(mesh)); }

TEST(Triangulate, ClosesABall) {
  const SurfaceMesh mesh = triangulated(scan_cloud(ball_field(), {}).points);
  EXPECT_EQ(open_edges_of(mesh), 0);
  EXPECT_EQ(euler_characteristic_of(mesh), 2);
  EXPECT_NEAR(enclosed_by(mesh) / (4 * kPi / 3 * 512), 1, 0.01);
}

TEST(Triangulate, KeepsTheHoleOfARing) {
  const SurfaceMesh mesh = triangulated(scan_cloud(ring_field(), {}).points);
  EXPECT_EQ(open_edges_of(mesh), 0);
  EXPECT_EQ(euler_characteristic_of(mesh), 0);
  EXPECT_NEAR(enclosed_by(mesh) / (2 * square(kPi) * 8 * 9), 1, 0.02);
}

TEST(Triangulate, GoesRoundSharpEdges) {
  const SurfaceMesh mesh = triangulated(scan_cloud(peg_field(), {}).points);
  EXPECT_EQ(open_edges_of(mesh), 0);
  EXPECT_EQ(euler_characteristic_of(mesh), 2);
  EXPECT_NEAR(enclosed_by(mesh) / (kPi * 36 * 12), 1, 0.02);
}

TEST(Triangulate, LeavesAWideOpeningOpen) {
  std::vector<Vec3> points = scan_cloud(ball_field(), {}).points;
  std::erase_if(points, [](const Vec3& point) { return point.z > 0; });
  const SurfaceMesh mesh = triangulated(points);
  EXPECT_EQ(mesh.shells.size(), 1);
  EXPECT_EQ(euler_characteristic_of(mesh), 1);
}

TEST(CloudSamples, HaveTheSurfacesNormalsAndLeaveOutStrays) {
  std::vector<Vec3> points = scan_cloud(ball_field(), {}).points;
  points.insert(points.begin(), {{0, 0, 0}, {0, 0, 14}, {NAN, 0, 0}});
  const auto [samples, sample_of, averaged] = downsample(scan::link_cloud(points));
  EXPECT_EQ(std::vector(sample_of.begin(), sample_of.begin() + 3), std::vector(3, kNone));
  EXPECT_GT(samples.count(), 0.99 * count_of(points));
  EXPECT_NEAR(samples.spacing, Scanner{}.spacing, 0.05);
  EXPECT_FALSE(averaged);
  for (int i = 0; i < samples.count(); ++i)
    ASSERT_GT(std::abs(dot(samples.normals[i], normalized(samples.points[i]))), std::cos(15 * kDegree));
}

}  // namespace
}  // namespace trueup::test
