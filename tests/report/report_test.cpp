#include "trueup/report.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numbers>

namespace trueup::test {
namespace {

using nlohmann::json;

Conversion sample() {
  const Vec3 origin{1, 2, 3};
  const Vec3 axis{0, 0, 1};
  return {.summary = {.solid = true,
                      .bodies = 2,
                      .volume = 1234567.8,
                      .analytic_share = 0.99999,
                      .deviation = {0.02, 0.01},
                      .reverse_deviation = {0.04, 0.03},
                      .tolerance = 1e-5,
                      .seconds = {{"read", 0.5}, {"build", 1}, {"build", 2}}},
          .faces = {{.id = 0, .name = "top", .type = FaceType::plane, .area = 7, .primitive = Plane{origin, axis}},
                    {.id = 1, .type = FaceType::cone, .primitive = Cone{origin, axis, 2, std::numbers::pi / 4}},
                    {.id = 2, .type = FaceType::sphere, .primitive = Sphere{origin, 4}},
                    {.id = 3, .type = FaceType::torus, .primitive = Torus{origin, axis, 1, 5}},
                    {.id = 4, .type = FaceType::spline, .fallback = "no primitive fits"},
                    {.id = 5, .type = FaceType::spline, .fallback = "no primitive fits"}},
          .labels = {1, -1, 0},
          .notes = {"closed 1 hole"}};
}

TEST(JsonReport, HasTheSummary) {
  const json report = json::parse(to_json(sample()));
  EXPECT_EQ(report.at("format"), 1);
  EXPECT_EQ(report.at("notes"), json::array({"closed 1 hole"}));
  EXPECT_EQ(report.at("summary"), json::parse(R"({
    "solid": true, "bodies": 2, "faces": 6, "volume": 1234567.8, "analytic_share": 0.99999,
    "deviation": {"max": 0.02, "rms": 0.01}, "reverse_deviation": {"max": 0.04, "rms": 0.03},
    "tolerance": 1e-5, "rounding": 0, "sag": 0, "moved": 0, "gap": 0, "seconds": {"read": 0.5, "build": 3}})"));
}

TEST(JsonReport, GivesEachFaceTheFieldsOfItsType) {
  const json faces = json::parse(to_json(sample())).at("faces");
  EXPECT_EQ(faces[0], json::parse(R"({
    "id": 0, "name": "top", "type": "plane", "area": 7, "rms": 0, "origin": [1, 2, 3], "axis": [0, 0, 1]})"));
  EXPECT_EQ(faces[1].at("half_angle"), 45);
  EXPECT_EQ(faces[2].at("radius"), 4);
  EXPECT_FALSE(faces[2].contains("axis"));
  EXPECT_EQ(faces[3].at("major_radius"), 5);
  EXPECT_EQ(faces[4].at("fallback"), "no primitive fits");
  EXPECT_FALSE(faces[4].contains("origin"));
}

TEST(JsonReport, KeepsEmptyListsAsLists) {
  const json report = json::parse(to_json({}));
  EXPECT_EQ(report.at("faces"), json::array());
  EXPECT_EQ(report.at("notes"), json::array());
}

TEST(JsonReport, ReplacesBytesThatAreNotUtf8) {
  Conversion conversion = sample();
  conversion.faces[0].name = "Geh\xE4use";
  EXPECT_EQ(json::parse(to_json(conversion))["faces"][0]["name"], "Geh\uFFFDuse");
}

TEST(TextReport, SaysWhatResultedAndWhatFellBack) {
  EXPECT_EQ(to_text(sample()),
            "result     2 valid solids, volume 1234568 mm^3\n"
            "faces      6: 1 plane, 1 cone, 1 sphere, 1 torus, 2 splines\n"
            "analytic   99.9% of the area\n"
            "deviation  input to result 0.02 mm at most (rms 0.01), result to input 0.04 mm\n"
            "fell back  2 splines (faces 4, 5): no primitive fits\n"
            "note       closed 1 hole\n");
}

TEST(TextReport, CallsAnOpenShellSo) {
  EXPECT_TRUE(to_text({.summary = {.bodies = 1}}).starts_with("result     open shell"));
  EXPECT_TRUE(to_text({}).starts_with("result     curves"));
}

TEST(TextReport, StaysShortWithManyFallbacks) {
  Conversion conversion;
  for (int id = 0; id < 1000; ++id) {
    conversion.faces.push_back({.id = id, .type = FaceType::facets, .fallback = std::to_string(id % 20)});
  }
  const std::string text = to_text(conversion);
  EXPECT_LT(text.size(), 1000U);
  EXPECT_NE(text.find("700 more faces"), std::string::npos) << text;
}

TEST(Labels, AreOneALine) { EXPECT_EQ(to_labels(sample()), "1\n-1\n0\n"); }

}  // namespace
}  // namespace trueup::test
