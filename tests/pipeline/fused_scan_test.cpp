#include <gtest/gtest.h>

#include <algorithm>

#include "geometry/vector_tools.hpp"
#include "support/fusing.hpp"
#include "support/labelled_mesh.hpp"
#include "support/scanning.hpp"
#include "trueup/convert.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

constexpr Fusion kFusion{.spacing = 0.15, .smoothing = 3, .noise = 0.003, .warp = 0.007};
constexpr Plane kTable{{0, 0, 0}, {0, 0, 1}};
constexpr double kVolume = 30 * 20 * 16 - kPi * (9 * 16 + 4 * 8);

/// 30 x 20 x 16, with a bore of 6 at x = 10, and a hole of 4 by 8 deep at x = 22.
double from_block(const Vec3& p) {
  const double box = std::max({std::abs(p.x - 15) - 15, std::abs(p.y - 10) - 10, std::abs(p.z - 8) - 8});
  return std::max({box, 3 - std::hypot(p.x - 10, p.y - 10), std::min(2 - std::hypot(p.x - 22, p.y - 10), p.z - 8)});
}

Mesh scan_of(const std::function<double(const Vec3&)>& distance, const Fusion& fusion = kFusion) {
  return fused(scan_mesh({distance, {0, 0, 0}, {30, 20, 16}}, {0.12, 0}), fusion);
}

const FeatureReport& hole_of(const Conversion& result, double diameter) {
  const auto& features = result.recognition.features;
  const auto found = std::ranges::find_if(features, [&](const FeatureReport& feature) {
    return is_hole(feature.type) && std::abs(feature.sizes.at("diameter") - diameter) < 0.05;
  });
  return features.at(found - features.begin());
}

bool has_note(const Conversion& result, std::string_view start) {
  return std::ranges::any_of(result.notes, [&](const std::string& note) { return note.starts_with(start); });
}

void expect_block(const Conversion& result, double share = 2e-3) {
  EXPECT_TRUE(result.summary.solid) << to_text(result);
  EXPECT_EQ(std::ranges::count(result.faces, FaceType::plane, &FaceReport::type), 7) << to_text(result);
  EXPECT_EQ(result.faces.size(), 9) << to_text(result);
  EXPECT_NEAR(result.summary.volume, kVolume, share * kVolume) << to_text(result);
}

Mesh with(Mesh mesh, const Mesh& other, const Vec3& shift) {
  const int first = count_of(mesh.vertices);
  for (const Vec3& vertex : other.vertices) mesh.vertices.push_back(vertex + shift);
  for (const auto& [a, b, c] : other.triangles) mesh.triangles.push_back({a + first, b + first, c + first});
  return mesh;
}

TEST(FusedScan, WarpBendsNoPlaneAndRoundedEdgesAreSharp) {
  const Conversion result = convert(scan_of(from_block));
  expect_block(result);
  for (const FaceReport& face : result.faces) EXPECT_EQ(face.seen, 1);
  for (const double diameter : {4, 6}) {
    const FeatureReport& hole = hole_of(result, diameter);
    EXPECT_TRUE(hole.inferred.empty());
    EXPECT_NEAR(hole.sizes.at("diameter"), diameter, hole.uncertainties.at("diameter"));
  }
}

TEST(FusedScan, ABoreSeenAtBothEndsIsOneBore) {
  const Conversion result = convert(without(scan_of(from_block), [](const Vec3& p) {
    return std::hypot(p.x - 10, p.y - 10) < 3.5 && std::abs(p.z - 8) < 4 + 0.3 * (p.x - 10);
  }));
  expect_block(result);
  const FeatureReport& bore = hole_of(result, 6);
  EXPECT_EQ(bore.through, true);
  EXPECT_EQ(bore.inferred, std::vector<std::string>{"through"});
  EXPECT_NEAR(result.faces.at(bore.faces.at(0)).seen.value_or(0), 0.5, 0.05);
}

TEST(FusedScan, AHoleWhoseEndWasNotSeenEndsWhereThePointsDo) {
  const Conversion result = convert(without(
      scan_of(from_block), [](const Vec3& p) { return std::hypot(p.x - 22, p.y - 10) < 2.5 && p.z > 7 && p.z < 11; }));
  expect_block(result, 1e-2);
  const FeatureReport& hole = hole_of(result, 4);
  EXPECT_EQ(hole.through, false);
  EXPECT_NEAR(hole.sizes.at("depth"), 5, 0.5);
  EXPECT_EQ(hole.inferred, (std::vector<std::string>{"through", "depth"}));
  EXPECT_NE(to_text(result).find("(end not seen)"), std::string::npos);
  EXPECT_NE(to_json(result).find("\"inferred\""), std::string::npos);
}

TEST(FusedScan, AFloorSeenOnlyAsAnIslandIsTheFloor) {
  const Conversion result = convert(without(scan_of(from_block), [](const Vec3& p) {
    const double from_axis = std::hypot(p.x - 22, p.y - 10);
    return from_axis > 1.2 && from_axis < 2.5 && p.z > 7 && p.z < 11;
  }));
  expect_block(result);
  EXPECT_NEAR(hole_of(result, 4).sizes.at("depth"), 8, 0.05);
}

TEST(FusedScan, TheTableGoesAndIsTheUnderside) {
  const Mesh scan = on_table(scan_of(from_block), kTable, kFusion);
  for (const Conversion& result : {convert(scan), convert_cloud({scan.vertices})}) {
    expect_block(result);
    EXPECT_TRUE(has_note(result, "the table"));
    EXPECT_EQ(result.labels.back(), -1);
    EXPECT_EQ(hole_of(result, 6).through, true);
    EXPECT_EQ(hole_of(result, 6).inferred.at(0), "through");
  }
}

TEST(FusedScan, ATableWithFewOfThePointsGoesToo) {
  const Mesh scan = without(on_table(scan_of(from_block), kTable, kFusion), [](const Vec3& p) {
    return std::max(std::abs(p.x - 15) - 15, std::abs(p.y - 10) - 10) > 1.5;
  });
  const Conversion result = convert(scan);
  expect_block(result);
  EXPECT_TRUE(has_note(result, "the table"));
}

TEST(FusedScan, APartsOwnUndersideIsNoTable) {
  EXPECT_FALSE(has_note(convert_cloud({scan_of(from_block).vertices}), "the table"));
}

TEST(FusedScan, IslandsAndSecondSkinsGoUnlessClutterIsKept) {
  const Mesh scan = scan_of(from_block);
  const Mesh patch = without(scan, [](const Vec3& p) { return p.y > 1 || std::hypot(p.x - 15, p.z - 8) > 4; });
  const Mesh cluttered = with(with(scan, patch, {0, -0.3, 0}), patch, {0, -6, 0});
  const Conversion result = convert(cluttered);
  expect_block(result);
  EXPECT_TRUE(has_note(result, "second skins removed: 1"));
  EXPECT_TRUE(has_note(result, "loose islands removed: 1"));
  const Conversion kept = convert(cluttered, {.keep_clutter = true});
  EXPECT_GT(kept.faces.size(), result.faces.size());
}

TEST(FusedScan, TheTableStaysIfClutterIsKept) {
  const Conversion result = convert(on_table(scan_of(from_block), kTable, kFusion), {.keep_clutter = true});
  EXPECT_FALSE(has_note(result, "the table"));
  EXPECT_NE(result.labels.back(), -1);
}

TEST(FusedScan, ADentBelowTheDetailIsOnlyADeviation) {
  const Mesh scan = scan_of([](const Vec3& p) { return std::max(from_block(p), 2 - norm(p - Vec3{15, -1.6, 8})); });
  EXPECT_EQ(convert(scan).faces.size(), 10);
  for (const Conversion& result : {convert(scan, {.detail = 3}), convert_cloud({scan.vertices}, {.detail = 3})}) {
    expect_block(result, 5e-3);
    EXPECT_GT(result.summary.deviation.max, 0.3);
  }
  EXPECT_THROW(convert(scan, {.detail = 0}), std::invalid_argument);
}

}  // namespace
}  // namespace trueup::test
