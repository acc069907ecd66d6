#include <nlohmann/json.hpp>

#include "drawing/drawing_files.hpp"
#include "drawing/sample.hpp"
#include "support/command.hpp"
#include "trueup/error.hpp"

namespace trueup::test {
namespace {

const std::string kCircle = "0 CIRCLE 8 0 62 0 10 1 20 0 40 2 ";

TEST_F(Drawing, NestedArraysInheritLayerAndColour) {
  const std::string blocks = block("A", kCircle) + block("B", "0 INSERT 8 0 62 0 2 a 70 2 44 10 ");
  EXPECT_EQ(convert(dxf("0 INSERT 8 Holes 62 3 2 B 10 100 20 0 41 2 42 2 50 90 ", blocks)), CurveCounts{.circles = 2});
  const Record second = written("CIRCLE").at(1);
  expect_point(second, 10, {100, 22});
  EXPECT_NEAR(second.number(40), 4, 1e-12);
  EXPECT_EQ(second.name(8), "HOLES");
  EXPECT_EQ(second.integer(62), 3);
  EXPECT_TRUE(written("INSERT").empty());
}

TEST_F(Drawing, MirrorsAndStretchesAreResolved) {
  const std::string blocks = block("A", "0 ARC 8 0 10 1 20 0 40 2 50 0 51 90 ");
  for (const std::string mirror : {"41 -1 ", "210 0 220 0 230 -1 "}) {
    convert(dxf("0 INSERT 8 0 2 A " + mirror, blocks));
    expect_point(written("ARC").at(0), 10, {-1, 0});
    EXPECT_NEAR(written("ARC").at(0).number(50), 90, 1e-9);
    EXPECT_NEAR(written("ARC").at(0).number(51), 180, 1e-9);
  }
  convert(dxf("0 INSERT 8 0 2 A 41 3 ", blocks));
  expect_point(written("ELLIPSE").at(0), 11, {6, 0});
  EXPECT_NEAR(written("ELLIPSE").at(0).number(42), kPi / 2, 1e-9);
}

TEST_F(Drawing, BlockWithTextStaysInsertedWithoutItsCurves) {
  convert(dxf("0 INSERT 8 0 2 A ", block("A", kCircle + "0 TEXT 8 0 1 label ")));
  EXPECT_EQ(written("INSERT").size(), 1);
  EXPECT_NE(result.dxf.find("label"), std::string::npos);
  EXPECT_EQ(convert(result.dxf), CurveCounts{.circles = 1});
}

TEST_F(Drawing, OtherEntitiesPassThrough) {
  convert(dxf("0 WIDGET 8 0 1 payload 0 CIRCLE 8 0 40 1 210 1 220 0 230 1 " + polygon(30)));
  EXPECT_EQ(result.summary.other_entities, 2);
  EXPECT_EQ(written("WIDGET").at(0).find(1)->value, "payload");
  EXPECT_EQ(written("CIRCLE").at(0).number(210), 1);
}

TEST_F(Drawing, NothingPointsAtReplacedEntities) {
  const std::string round = polyline(arc_points({}, {5, 5}, 0, 360, 30), true, 12, "5 A0 8 0 ");
  convert(dxf(round + "0 HATCH 5 A1 71 1 97 1 330 A0 0 GROUP 5 A2 340 A0 "));
  EXPECT_EQ(written("CIRCLE").at(0).name(5), "A3");
  EXPECT_EQ(written("CIRCLE").at(0).name(330), "A2");
  EXPECT_EQ(written("GROUP").at(0).name(340), "A3");
  EXPECT_EQ(written("HATCH").at(0).integer(71), 0);
  EXPECT_EQ(written("HATCH").at(0).find(330), nullptr);
}

TEST_F(Drawing, UnitsApplyToTheReportAndNotToTheCoordinates) {
  const double sag = 10 * (1 - std::cos(kPi / 30));
  convert(dxf(polygon(30), "", "9 $INSUNITS 70 1 "), {.unit = Unit::metre});
  EXPECT_NEAR(result.summary.sag, 25.4 * sag, 1e-9);
  EXPECT_NEAR(written("CIRCLE").at(0).number(40), 10, 1e-9);
  convert(dxf(polygon(30), "", ""), {.unit = Unit::centimetre});
  EXPECT_NEAR(result.summary.sag, 10 * sag, 1e-9);
  EXPECT_EQ(drawing::find_variable(drawing::parse_records(result.dxf), "$INSUNITS")->value, "5");
}

TEST_F(Drawing, BrokenDxfIsRefused) {
  const std::string insert = "0 INSERT 2 A ";
  expect_refusal(dxf(insert, block("A", "0 INSERT 2 B ") + block("B", insert)), "block 'A' inside itself");
  expect_refusal(dxf(insert + "70 30000 71 30000 44 1 45 1 ", block("A", kCircle)), "repeats blocks");
  expect_refusal(dxf("0 CIRCLE 40 nan "), "found 'nan'");
  expect_refusal(dxf("0 SPLINE 71 3 40 0 10 0 20 0 "), "1 knots");
  const std::string whole = dxf(polygon(30));
  expect_refusal(whole.substr(0, whole.rfind("\n10\n")), "ends inside the section 'ENTITIES'");
}

TEST_F(Drawing, SvgIsPlacedInMillimetresWithYUp) {
  convert(
      "<svg width='2in' height='1in' viewBox='10 0 200 100'><style>.a{stroke:#f00}</style><g id='Cut' "
      "transform='translate(10) scale(2)'><circle class='a' cx='25' cy='10' r='5'/></g></svg>");
  const Record circle = written("CIRCLE").at(0);
  expect_point(circle, 10, {12.7, 20.32});
  EXPECT_NEAR(circle.number(40), 2.54, 1e-12);
  EXPECT_EQ(circle.name(8), "CUT");
  EXPECT_EQ(circle.integer(420), 0xff0000);
}

TEST_F(Drawing, SvgArcsFollowTheirFlags) {
  convert(svg("<path d='M60 50a10 10 0 11-10-10'/>"));
  expect_point(written("ARC").at(0), 10, {50, 50});
  EXPECT_NEAR(written("ARC").at(0).number(50), 90, 1e-9);
  EXPECT_EQ(convert(svg("<path d='M10 50a5 5 0 0 0 10 0a5 5 0 0 0-10 0'/>")), CurveCounts{.circles = 1});
}

TEST_F(Drawing, SvgShapesReferencesAndText) {
  const CurveCounts counts = convert(
      svg("<defs><rect id='r' width='20' height='10' rx='2'/></defs><use href='#r' x='5'/>"
          "<circle r='3' display='none'/><polygon points='50,50 60,50 55,70'/><text x='1' y='2'>A&#10;B</text>"));
  EXPECT_EQ(counts, (CurveCounts{.lines = 7, .arcs = 4}));
  EXPECT_EQ(result.summary.closed_contours, 2);
  EXPECT_EQ(written("TEXT").at(0).find(1)->value, "A B");
}

TEST_F(Drawing, SvgTextHasNoControlCodes) {
  convert(svg("<text>%%c</text>"));
  EXPECT_EQ(written("TEXT").at(0).find(1)->value, "%%%%%%c");
}

TEST_F(Drawing, SvgInLatin1KeepsItsLetters) {
  convert("<?xml version='1.0' encoding='ISO-8859-1'?>" + svg("<text>\xd8</text>"));
  EXPECT_EQ(written("TEXT").at(0).find(1)->value, "Ø");
}

TEST_F(Drawing, RelativeCoordinatesShowTheirDigits) {
  convert(
      svg("<path d='M10.123 20.457c1.111 30.303 20.707-30.909 30.101.703c17.001 9.003-12.207 19.011 9.013 23.017'/>"));
  EXPECT_NEAR(result.summary.tolerance, 6 * 0.0005, 1e-4);
}

TEST_F(Drawing, BrokenSvgIsRefused) {
  expect_refusal(svg("<path d='M0 0L5'/>"), "line 2: <path>: expected a number");
  expect_refusal(svg("<g id='a'><use href='#a'/></g>"), "refers to itself");
  expect_refusal(svg("<g>"), "broken XML");
}

TEST_F(Drawing, SamplesEachSegment) {
  folder.write("a", dxf(kCircle + polygon(3), "", "9 $INSUNITS 70 5 "));
  const std::vector<Patch> patches = sample_drawing(folder / "a");
  ASSERT_GE(patches.size(), 4);
  EXPECT_TRUE(patches[0].name.starts_with("1: CIRCLE at line"));
  EXPECT_EQ(patches[0].dimension, 2);
  EXPECT_NEAR(std::hypot(patches[0].coordinates.at(40) - 10, patches[0].coordinates.at(41)), 20, 1e-12);
}

TEST_F(Drawing, CommandGoesByContent) {
  folder.write("a.txt", svg("<path d='M0 0C10 30 20-30 30 0'/>"));
  EXPECT_EQ(run_trueup(folder, "a.txt --json a.json").status, 0);
  EXPECT_NE(folder.read("a.trueup.dxf").find("AcDbSpline"), std::string::npos);
  EXPECT_EQ(nlohmann::json::parse(folder.read("a.json"))["summary"]["output"]["spline_spans"], 1);
  EXPECT_EQ(run_trueup(folder, "a.txt --strict").status, 3);
  EXPECT_EQ(run_trueup(folder, "a.txt --labels l").status, 2);
  EXPECT_EQ(run_trueup(folder, "a.txt -o a.txt").status, 2);
}

TEST_F(Drawing, HiddenInsertsStayInserts) {
  std::string tables = "0 SECTION 2 TABLES 0 LAYER 2 Ice 70 1 0 LAYER 2 Dark 70 0 62 -7 0 ENDSEC ";
  const std::string inserts = "0 INSERT 8 ICE 2 A 0 INSERT 8 0 60 1 2 A 0 INSERT 8 Dark 2 A ";
  std::ranges::replace(tables, ' ', '\n');
  EXPECT_EQ(convert(tables + dxf(inserts, block("A", kCircle))), CurveCounts{.circles = 1});
  EXPECT_EQ(written("INSERT").size(), 2);
}

TEST_F(Drawing, SvgStylesMoveAndSize) {
  convert(R"x(<svg style="width:100mm;height:50mm" viewBox="0 0 200 100">
    <circle cx="20" cy="20" style="r:5px; transform:translate(25%, 10px) rotate(0.25turn) scale(2); transform-origin:20px 0"/></svg>)x");
  expect_point(written("CIRCLE").at(0), 10, {15, 45});
  EXPECT_NEAR(written("CIRCLE").at(0).number(40), 5, 1e-9);
  convert(R"x(<svg width="100mm" height="100mm" viewBox="0 0 100 100">
    <circle cx="20" cy="30" r="5" style="transform-box:fill-box; transform-origin:top right; transform:scale(2)"/></svg>)x");
  expect_point(written("CIRCLE").at(0), 10, {15, 65});
}

TEST_F(Drawing, IllustratorsPixelIsAPoint) {
  const std::string picture = "<svg viewBox='0 0 144 144'><circle r='36'/></svg>";
  convert("<!-- Generator: Adobe Illustrator 27.0.0 -->" + picture);
  EXPECT_NEAR(written("CIRCLE").at(0).number(40), 12.7, 1e-9);
  convert(picture);
  EXPECT_NEAR(written("CIRCLE").at(0).number(40), 9.525, 1e-9);
}

TEST_F(Drawing, SvgDrawsOnlyWhatIsPaintedAndChosen) {
  EXPECT_EQ(convert(svg("<g fill='none'><rect width='9' height='9'/><circle r='1' stroke='red'/></g>")),
            CurveCounts{.circles = 1});
  EXPECT_EQ(convert(svg("<switch><foreignObject requiredExtensions='x'/><rect systemLanguage='fr' width='1' "
                        "height='1'/><circle r='1'/><circle r='2'/></switch>")),
            CurveCounts{.circles = 1});
}

TEST_F(Drawing, SvgEntitiesAreWrittenOutWithinALimit) {
  EXPECT_EQ(convert("<!DOCTYPE svg [<!ENTITY a '1'><!ENTITY b \"<circle r='&a;0'/>\">]>" + svg("&b;")),
            CurveCounts{.circles = 1});
  std::string laughs = "<!DOCTYPE svg [<!ENTITY e0 'ha'>";
  for (int i = 1; i < 40; ++i) laughs += fmt::format("<!ENTITY e{0} '&e{1};&e{1};'>", i, i - 1);
  EXPECT_THROW(convert(laughs + "]>" + svg("&e39;")), InputError);
  EXPECT_THROW(convert("<!DOCTYPE svg [<!ENTITY a '&a;'>]>" + svg("&a;")), InputError);
}

}  // namespace
}  // namespace trueup::test
