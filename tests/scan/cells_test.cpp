#include <gtest/gtest.h>

#include "geometry/primitive_ops.hpp"
#include "scan/carve/carve.hpp"
#include "scan/carve/complex.hpp"
#include "support/labelled_mesh.hpp"
#include "support/mesh_edits.hpp"
#include "support/scanning.hpp"
#include "trueup/convert.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

const Box kBox{{0, 0, 0}, {10, 10, 10}};

/// Rounded, in rising order.
std::vector<double> room_volumes(const cells::Complex& complex) {
  const std::vector<int> room_of = complex.rooms();
  std::vector<double> volumes(room_of.size());
  for (const cells::Complex::Wall& wall : complex.walls())
    for (size_t i = 2; i < wall.corners.size(); ++i) {
      const auto corner = [&](size_t k) { return complex.vertices()[wall.corners[k]]; };
      const double volume = dot(corner(0), cross(corner(i - 1), corner(i))) / 6;
      volumes[room_of[wall.back]] += volume;
      if (wall.front != kNone) volumes[room_of[wall.front]] -= volume;
    }
  for (double& volume : volumes) volume = std::round(volume);
  std::erase(volumes, 0);
  std::ranges::sort(volumes);
  return volumes;
}

TEST(Complex, APrismCutsOneRoomOutOfAnother) {
  cells::Complex complex(kBox);
  const std::vector<Plane> square{
      {{2, 0, 0}, {-1, 0, 0}}, {{0, 2, 0}, {0, -1, 0}}, {{5, 0, 0}, {1, 0, 0}}, {{0, 6, 0}, {0, 1, 0}}};
  complex.insert(square, 0, kBox);
  EXPECT_EQ(room_volumes(complex), (std::vector<double>{120, 880}));
}

TEST(Complex, APlaneCutsOnlyTheRoomsNearIt) {
  cells::Complex complex(kBox);
  complex.insert(std::array{Plane{{4, 0, 0}, {1, 0, 0}}}, 0, kBox);
  complex.insert(std::array{Plane{{0, 3, 0}, {0, 1, 0}}}, 1, {{1, 2, 1}, {2, 4, 2}});
  EXPECT_EQ(room_volumes(complex), (std::vector<double>{120, 280, 600}));
}

/// 60 x 40 x 30 with eased edges and bowed sides, and three blind holes with eased floors.
Field worn_brick() {
  const auto distance = [](const Vec3& p) {
    const Vec3 beyond{std::max(std::abs(p.x) - 28.5, 0.0), std::max(std::abs(p.y) - 18.5, 0.0),
                      std::max(std::abs(p.z) - 13.5, 0.0)};
    const double inside = std::min(0.0, std::max({std::abs(p.x) - 28.5, std::abs(p.y) - 18.5, std::abs(p.z) - 13.5}));
    double field = norm(beyond) + inside - 1.5 + 0.15 * std::sin(p.x / 9 + p.y / 13) * std::cos(p.z / 11);
    for (const double x : {-18, 0, 18})
      field = std::max(field, 2 - std::hypot(std::max(std::hypot(p.x - x, p.y) - 3, 0.0), std::min(p.z - 5, 0.0)));
    return field;
  };
  return {distance, {-30, -20, -15}, {30, 20, 15}};
}

TEST(Carve, ARoughScanGivesSquareSidesAndBlindHoles) {
  const Mesh scan = posed(scan_mesh(worn_brick(), {.spacing = 1.1, .noise = 0.04}), {1, 2, 3}, 0.7, {});
  const Conversion result = convert(scan);
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  EXPECT_NE(to_text(result).find("the scan is rough"), std::string::npos);
  EXPECT_NEAR(result.summary.volume, 60 * 40 * 30 - 3 * kPi * 25 * 12, 1500);
  EXPECT_LE(result.faces.size(), 15);
  EXPECT_TRUE(std::ranges::none_of(result.faces, [](const FaceReport& face) { return face.type > FaceType::cone; }));
  ASSERT_FALSE(result.recognition.patterns.empty());
  EXPECT_EQ(result.recognition.patterns[0].features.size(), 3);
  EXPECT_EQ(result.labels.size(), scan.triangles.size());
}

TEST(Carve, ASculptedScanIsNoneOfItsShapes) {
  const Field egg{[](const Vec3& p) {
                    return 10 * (norm(Vec3{p.x / 22, p.y / 15, p.z / 11}) - 1);
                  },
                  {-22, -15, -11},
                  {22, 15, 11}};
  const Conversion result = convert(scan_mesh(egg, {.spacing = 1.2, .noise = 0.02}));
  EXPECT_GT(std::ranges::count_if(result.faces, [](const FaceReport& face) { return face.type > FaceType::cone; }), 0);
}

TEST(Carve, ADentedCanKeepsItsRimAndGainsNoFlats) {
  const Field can{[](const Vec3& p) {
                    const double radius = std::hypot(p.x, p.y) + 0.6 * std::sin(p.z / 5) * std::sin(p.x / 6 + p.y / 9);
                    const double body = std::max(radius - 30, std::abs(p.z) - 40);
                    const double recess = std::min(22 - radius, p.z - 32);
                    return std::max({body, recess, 9 - norm(p - Vec3{38.2, 0, -5})});
                  },
                  {-31, -31, -40},
                  {31, 31, 40}};
  const Conversion result = convert(posed(scan_mesh(can, {.spacing = 1.6, .noise = 0.08}), {3, 1, 2}, 0.9, {}));
  SCOPED_TRACE(to_text(result));
  EXPECT_TRUE(result.summary.solid);
  EXPECT_NE(to_text(result).find("the scan is rough"), std::string::npos);
  EXPECT_EQ(result.faces.size(), 5);
  EXPECT_EQ(std::ranges::count(result.faces, FaceType::plane, &FaceReport::type), 3);
  EXPECT_NEAR(result.summary.volume, kPi * (900 * 80 - 484 * 8), 3000);
}

}  // namespace
}  // namespace trueup::test
