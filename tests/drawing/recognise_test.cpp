#include "drawing/drawing_files.hpp"

namespace trueup::test {
namespace {

std::vector<Vec2> slot(int steps) {
  std::vector<Vec2> points = arc_points({40, 0}, {5, 5}, -90, 90, steps);
  std::ranges::copy(arc_points({}, {5, 5}, 90, 270, steps), std::back_inserter(points));
  return points;
}

TEST_F(Drawing, DensePolylineBecomesCircleWithItsStyle) {
  EXPECT_EQ(convert(dxf(polyline(arc_points({3, 4}, {10, 10}, 0, 360, 100), true, 4, "8 Cut 62 1 "))),
            CurveCounts{.circles = 1});
  const Record circle = written("CIRCLE").at(0);
  expect_point(circle, 10, {3, 4}, 2e-5);
  EXPECT_NEAR(circle.number(40), 10, 2e-5);
  EXPECT_EQ(circle.find(8)->value, "Cut");
  EXPECT_EQ(circle.integer(62), 1);
  EXPECT_NEAR(result.summary.sag, 10 * (1 - std::cos(kPi / 100)), 1e-5);
  EXPECT_TRUE(written("LWPOLYLINE").empty());
}

TEST_F(Drawing, PolygonsStayBelowMinSides) {
  for (const int sides : {4, 6, 8, 11}) EXPECT_EQ(convert(dxf(polygon(sides))), CurveCounts{.lines = sides});
  EXPECT_EQ(convert(dxf(polygon(12))), CurveCounts{.circles = 1});
  EXPECT_EQ(convert(dxf(polygon(12)), {.min_sides = 13}), CurveCounts{.lines = 12});
  EXPECT_EQ(convert(dxf(polygon(8)), {.min_sides = 8}), CurveCounts{.circles = 1});
}

TEST_F(Drawing, DensePolylineBecomesEllipse) {
  EXPECT_EQ(convert(dxf(polygon(60, {8, 20}))), CurveCounts{.ellipses = 1});
  EXPECT_NEAR(std::abs(written("ELLIPSE").at(0).number(21)), 20, 1e-9);
  EXPECT_NEAR(written("ELLIPSE").at(0).number(40), 0.4, 1e-9);
}

TEST_F(Drawing, SlotStaysClosedWhereverItStarts) {
  for (int start = 0; start < 34; ++start) {
    std::vector<Vec2> points = slot(16);
    std::ranges::rotate(points, points.begin() + start);
    ASSERT_EQ(convert(dxf(polyline(points, true, 3))), (CurveCounts{.lines = 2, .arcs = 2})) << start;
    EXPECT_NEAR(written("ARC").at(0).number(40), 5, 1e-3);
    convert(result.dxf, {.tolerance = 1e-12});
    EXPECT_EQ(result.summary.closed_contours, 1);
  }
}

TEST_F(Drawing, LooseLinesInAnyOrderAreChained) {
  const std::vector<Vec2> points = slot(15);
  std::string lines;
  for (size_t i = 0; i < points.size(); ++i) {
    Vec2 a = points[7 * i % points.size()];
    Vec2 b = points[(7 * i + 1) % points.size()];
    if (i % 3 == 0) std::swap(a, b);
    lines += fmt::format("0 LINE 8 0 10 {} 20 {} 11 {} 21 {} ", a.x, a.y, b.x, b.y);
  }
  EXPECT_EQ(convert(dxf(lines)), (CurveCounts{.lines = 2, .arcs = 2}));
  EXPECT_EQ(written("LINE").size(), 2);
}

TEST_F(Drawing, FlatOnShaftStays) {
  EXPECT_EQ(convert(dxf(polyline(arc_points({}, {5, 5}, 10, 350, 100), true))), (CurveCounts{.lines = 1, .arcs = 1}));
  EXPECT_NEAR(written("ARC").at(0).number(50), 10, 1e-8);
  EXPECT_NEAR(written("ARC").at(0).number(51), 350, 1e-8);
}

TEST_F(Drawing, TwoFlatsOnShaftStay) {
  std::vector<Vec2> points = arc_points({}, {5, 5}, 10, 170, 50);
  std::ranges::copy(arc_points({}, {5, 5}, 190, 350, 50), std::back_inserter(points));
  EXPECT_EQ(convert(dxf(polyline(points, true, 4))), (CurveCounts{.lines = 2, .arcs = 2}));
}

TEST_F(Drawing, FreeFormPolylineBecomesArcsOnlyWithGivenTolerance) {
  std::vector<Vec2> wave(401);
  for (int i = 0; i < count_of(wave); ++i) wave[i] = {i / 4.0, 10 * std::sin(i / 40.0)};
  for (const int decimals : {3, 6, 12})
    EXPECT_EQ(convert(dxf(polyline(wave, false, decimals))), CurveCounts{.lines = 400}) << decimals;
  const CurveCounts coarse = convert(dxf(polyline(wave, false)), {.tolerance = 0.02});
  EXPECT_LT(coarse.lines + coarse.arcs + coarse.ellipses, 40);
}

TEST_F(Drawing, RationalSplineBecomesCircle) {
  const std::string spline = fmt::format(
      "0 SPLINE 8 0 71 2 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 3 40 3 40 4 40 4 40 4 41 1 41 {0} 41 1 41 {0} 41 1 41 "
      "{0} "
      "41 1 41 {0} 41 1 10 7 20 0 10 7 20 7 10 0 20 7 10 -7 20 7 10 -7 20 0 10 -7 20 -7 10 0 20 -7 10 7 20 -7 10 7 20 "
      "0 ",
      std::sqrt(0.5));
  EXPECT_EQ(convert(dxf(spline)), CurveCounts{.circles = 1});
  EXPECT_NEAR(written("CIRCLE").at(0).number(40), 7, 1e-12);
}

TEST_F(Drawing, SplineThroughFitPointsBecomesCircle) {
  std::string spline = "0 SPLINE 8 0 70 1 71 3 ";
  for (const Vec2& p : arc_points({}, {9, 9}, 0, 345, 23)) spline += fmt::format("11 {} 21 {} ", p.x, p.y);
  EXPECT_EQ(convert(dxf(spline)), CurveCounts{.circles = 1});
  EXPECT_NEAR(written("CIRCLE").at(0).number(40), 9, 2e-4);
}

TEST_F(Drawing, FreeFormSplineOfManySpansIsNotShredded) {
  std::string spline = "0 SPLINE 8 0 71 3 ";
  for (int i = 0; i < 104; ++i) spline += fmt::format("40 {} ", i);
  for (int i = 0; i < 100; ++i) spline += fmt::format("10 {} 20 {} ", i, 10 * std::sin(i / 10.0));
  EXPECT_EQ(convert(dxf(spline)), CurveCounts{.spline_spans = 97});
  EXPECT_EQ(written("SPLINE").at(0).tags.size(), 306);
}

TEST_F(Drawing, BeziersGiveTheDesignersRadius) {
  EXPECT_EQ(convert(svg("<path d='M60 50c0 5.5228475-4.4771525 10-10 10s-10-4.4771525-10-10 4.4771525-10 10-10 10 "
                        "4.4771525 10 10z'/>")),
            CurveCounts{.circles = 1});
  EXPECT_NEAR(written("CIRCLE").at(0).number(40), 10, 1e-7);
  EXPECT_EQ(convert(svg("<path d='M70 50c0 5.523-8.954 10-20 10s-20-4.477-20-10 8.954-10 20-10 20 4.477 20 10z'/>")),
            CurveCounts{.ellipses = 1});
  EXPECT_NEAR(written("ELLIPSE").at(0).number(40), 0.5, 1e-4);
}

TEST_F(Drawing, ArcsThatLieApartShareOneCircleAndStayJoined) {
  std::vector<Vec2> points;
  for (const double start : {13, 133, 253}) {
    std::ranges::copy(arc_points({1, 2}, {20, 20}, start, start + 70, 20), std::back_inserter(points));
    points.push_back(Vec2{1, 2} + 12 * heading((start + 95) * kDegree));
  }
  ASSERT_EQ(convert(dxf(polyline(points, true, 3))), (CurveCounts{.lines = 6, .arcs = 3}));
  EXPECT_EQ(result.summary.shared_curves, 1);
  const std::vector<Record> arcs = written("ARC");
  for (const Record& arc : arcs) {
    EXPECT_EQ(arc.point(10), arcs[0].point(10));
    EXPECT_EQ(arc.number(40), arcs[0].number(40));
  }
  EXPECT_NEAR(arcs[0].number(40), 20, 2e-4);
  convert(result.dxf, {.tolerance = 1e-12});
  EXPECT_EQ(result.summary.closed_contours, 1);
}

TEST_F(Drawing, GapBesideRecognisedArcIsClosed) {
  convert(svg("<path d='M10 0c0 5.523-4.477 10-10 10m0 .001V0H10'/>"));
  EXPECT_EQ(convert(result.dxf, {.tolerance = 1e-12}), (CurveCounts{.lines = 2, .arcs = 1}));
  EXPECT_EQ(result.summary.closed_contours, 1);
}

TEST_F(Drawing, CurveDrawnTwiceIsRecognisedTwice) {
  const std::string quarter = "<path d='M10 0c0 5.523-4.477 10-10 10'/>";
  EXPECT_EQ(convert(svg(quarter + quarter)), CurveCounts{.arcs = 2});
}

TEST_F(Drawing, StrayEntityFarAwayDoesNotLoosenTheTolerance) {
  EXPECT_EQ(convert(dxf(polygon(60, {10, 9.9}) + "0 LINE 8 0 10 1e7 20 0 11 1e7 21 1 ")),
            (CurveCounts{.lines = 1, .ellipses = 1}));
  EXPECT_LT(result.summary.tolerance, 1e-4);
}

TEST_F(Drawing, NearlyClosedPathWithTailIsOneOpenChain) {
  const std::string paths =
      polyline({{0, 0.001}, {-9, 0.001}}, false) + polyline({{0, 0}, {9, 0}, {9, 9}, {0, 0.001}}, false);
  EXPECT_EQ(convert(dxf(paths), {.tolerance = 0.01}), CurveCounts{.lines = 4});
  EXPECT_EQ(result.summary.closed_contours, 0);
}

TEST_F(Drawing, LayersAreNotJoined) {
  const std::string halves = polyline(arc_points({}, {5, 5}, 0, 180, 20), false, 12, "8 A ") +
                             polyline(arc_points({}, {5, 5}, 180, 360, 20), false, 12, "8 B ");
  EXPECT_EQ(convert(dxf(halves)), CurveCounts{.arcs = 2});
}

TEST_F(Drawing, SecondRunAndThreadCountChangeNothing) {
  const std::string input = dxf(polyline(slot(20), true, 4) + polygon(40));
  convert(input, {.threads = 1});
  const std::string first = result.dxf;
  convert(input, {.threads = 4});
  EXPECT_EQ(result.dxf, first);
  convert(first);
  EXPECT_EQ(result.dxf, first);
}

}  // namespace
}  // namespace trueup::test
