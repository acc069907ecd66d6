#include <random>
#include <regex>

#include "intent/helpers.hpp"
#include "trueup/error.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using Sizes = std::map<std::string, double>;
using Shapes = std::vector<TopoDS_Shape>;

TopoDS_Shape counterbore(const gp_Ax2& entry, double radius, double depth, double head_radius, double head_depth) {
  return fuse(cylinder(entry, radius, depth), {cylinder(entry, head_radius, head_depth)});
}

std::map<FeatureType, int> counts_of(const Conversion& result) {
  std::map<FeatureType, int> counts;
  for (const FeatureReport& feature : result.recognition.features) ++counts[feature.type];
  return counts;
}

/// Every feature of the type has these sizes.
void expect_sizes(const Conversion& result, FeatureType type, const Sizes& sizes) {
  for (const FeatureReport& feature : result.recognition.features)
    for (const auto& [name, value] : feature.type == type ? sizes : Sizes{}) {
      ASSERT_TRUE(feature.sizes.contains(name)) << feature.id << ' ' << name;
      EXPECT_NEAR(feature.sizes.at(name) / (name.ends_with("angle") ? kDegree : 1), value, 1e-6)
          << feature.id << ' ' << name;
    }
}

const PatternReport& pattern_of(const Conversion& result, FeatureType type) {
  const auto& features = result.recognition.features;
  const std::string& id = std::ranges::find(features, type, &FeatureReport::type)->id;
  return *std::ranges::find_if(result.recognition.patterns,
                               [&](const PatternReport& p) { return std::ranges::count(p.features, id) > 0; });
}

struct DrilledPlate {
  explicit DrilledPlate(unsigned seed) {
    std::mt19937 engine(seed);
    const auto pick = [&](int low, int high, double step = 1) {
      return step * std::uniform_int_distribution(low, high)(engine);
    };
    columns = static_cast<int>(pick(3, 4));
    bolts = static_cast<int>(pick(3, 8));
    blind = static_cast<int>(pick(3, 6));
    pitch = {pick(130, 170, 0.1), pick(28, 40, 0.5)};
    bore = pick(30, 55, 0.1);
    head = {bore + pick(30, 50, 0.1), pick(20, 50, 0.1)};
    bolt_radius = pick(32, 44, 0.5);
    row = {pick(80, 120, 0.1), pick(40, 80, 0.1)};
    Shapes tools;
    tools.reserve(2 * columns + bolts + blind);
    for (int i = 0; i < 2 * columns; ++i)
      tools.push_back(counterbore(downwards(12 + pitch.x * (i % columns), 12 + (i < columns ? 0 : pitch.y), 12),
                                  bore / 2, 13, head.x / 2, head.y));
    for (int i = 0; i < bolts; ++i) {
      const gp_Ax2 entry = downwards(110 + bolt_radius * std::cos(0.2 + i * kTurn / bolts),
                                     35 + bolt_radius * std::sin(0.2 + i * kTurn / bolts), 12);
      tools.push_back(fuse(cylinder(entry, 2.25, 13), {cone(entry, 4.5, 0, 4.5)}));
    }
    for (int i = 0; i < blind; ++i) tools.push_back(cylinder(downwards(10 + row.x * i, 58, 12), 1.65, row.y));
    shape = posed(cut_all(box({0, 0, 0}, {145, 70, 12}), tools), {pick(1, 9), pick(-9, 9), pick(-9, 9)},
                  pick(1, 60, 0.1), {pick(-50, 50), 7, 3});
  }

  void expect_in(const Conversion& result) const {
    EXPECT_EQ(counts_of(result), (std::map<FeatureType, int>{{FeatureType::hole, blind},
                                                             {FeatureType::counterbore, 2 * columns},
                                                             {FeatureType::countersink, bolts}}));
    expect_sizes(result, FeatureType::hole, {{"diameter", 3.3}, {"depth", row.y}});
    expect_sizes(result, FeatureType::counterbore,
                 {{"diameter", bore},
                  {"depth", 12},
                  {"head_diameter", head.x},
                  {"head_depth", head.y},
                  {"bore_depth", 12 - head.y}});
    expect_sizes(result, FeatureType::countersink,
                 {{"diameter", 4.5}, {"depth", 12}, {"head_diameter", 9}, {"head_angle", 90}, {"head_depth", 2.25}});
    for (const FeatureReport& hole : result.recognition.features)
      EXPECT_EQ(hole.through, hole.type != FeatureType::hole);
    ASSERT_EQ(result.recognition.patterns.size(), 3) << to_text(result);
    const PatternReport& grid = pattern_of(result, FeatureType::counterbore);
    ASSERT_EQ((std::array{grid.degree, grid.count, count_of(grid.features)}), (std::array{2, 2, 2 * columns}));
    EXPECT_NEAR(grid.spacing, pitch.y, 1e-6);
    EXPECT_NEAR(grid.of->spacing, pitch.x, 1e-6);
    EXPECT_EQ(pattern_of(result, FeatureType::countersink).count, bolts);
    EXPECT_NEAR(pattern_of(result, FeatureType::countersink).radius, bolt_radius, 1e-6);
    EXPECT_EQ(pattern_of(result, FeatureType::hole).count, blind);
    EXPECT_NEAR(pattern_of(result, FeatureType::hole).spacing, row.x, 1e-6);
  }

  int columns, bolts, blind;
  double bore, bolt_radius;
  Vec2 pitch, head, row;
  TopoDS_Shape shape;
};

TEST(Features, RandomDrilledPlatesGiveEveryHoleAndPattern) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    const DrilledPlate plate(seed);
    plate.expect_in(convert_as_stl(plate.shape));
    plate.expect_in(convert_as_step(as_splines(plate.shape)));
  }
}

TEST(Features, AreFoundWithoutBeautifying) {
  const Conversion result = convert_as_stl(DrilledPlate(1).shape, {.beautify = {.enabled = false}});
  EXPECT_EQ(result.recognition.patterns.size(), 3);
  EXPECT_TRUE(result.regularities.empty());
}

TEST(Features, ThePapersMoldyIsASquareOfDegreeTwo) {
  Shapes tools(4);
  for (int i = 0; i < 4; ++i)
    tools[i] = counterbore(downwards(i % 2 == 0 ? 0.875 : 6.125, i < 2 ? 0.875 : 6.125, 0.87), 0.187, 1, 0.287,
                           0.506 + 0.002 * i / 3);
  const TopoDS_Shape shape = askew(cut_all(box({0, 0, 0}, {7, 7, 0.87}), tools));
  for (const auto tolerance : {std::optional<double>(), std::optional(0.003)}) {
    const Conversion result = convert_as_stl(shape, {.tolerance = tolerance});
    ASSERT_EQ(result.recognition.patterns.size(), 1);
    const PatternReport& square = result.recognition.patterns[0];
    ASSERT_EQ((std::array{square.degree, square.count, count_of(square.features)}), (std::array{2, 2, 4}));
    EXPECT_NEAR(square.spacing, 5.25, 1e-9);
    EXPECT_NEAR(square.of->spacing, 5.25, 1e-9);
    EXPECT_EQ(result.recognition.features[3].similar, tolerance ? "h1" : "h4");
    EXPECT_EQ(std::ranges::count(result.regularities, RegularityType::centred, &RegularityReport::type), 2);
  }
}

TEST(Features, ThePapersWatertightIsTwoMirroredRectangles) {
  Shapes tools{box({-1, 23, 5}, {121, 67, 61})};
  for (int i = 0; i < 8; ++i) {
    const double share = (i * 5 % 8) / 7.0;
    const gp_Ax2 entry(gp_Pnt(i % 2 == 0 ? 19 : 101, i < 4 ? 0 : 90, i % 4 < 2 ? 20 : 40),
                       i < 4 ? gp::DY() : -gp::DY());
    tools.push_back(
        counterbore(entry, mix(4.95, 4.97, share), 24, mix(6.59, 6.96, share), mix(12.27, 13.05, 1 - share)));
  }
  TopoDS_Shape shape = box({0, 0, 0}, {120, 90, 60});
  for (const TopoDS_Shape& tool : tools) shape = cut(shape, {tool});
  for (const auto tolerance : {std::optional<double>(), std::optional(0.6)}) {
    const Conversion result = convert_as_step(askew(shape), {.tolerance = tolerance});
    EXPECT_EQ(counts_of(result)[FeatureType::counterbore], 8);
    ASSERT_EQ(result.recognition.patterns.size(), 1) << to_text(result);
    const PatternReport& mirror = result.recognition.patterns[0];
    ASSERT_EQ(mirror.degree, 3);
    EXPECT_EQ(mirror.type, PatternType::mirror);
    EXPECT_NEAR(mirror.of->spacing, 82, 1e-9);
    EXPECT_NEAR(mirror.of->of->spacing, 20, 1e-9);
    if (tolerance) expect_sizes(result, FeatureType::counterbore, result.recognition.features[0].sizes);
  }
}

TEST(Features, HolesHaveTheirEndsAndScrews) {
  const Conversion result = convert(in_float32(plate_with_hole_features().mesh));
  expect_sizes(result, FeatureType::hole, {{"diameter", 6}, {"depth", 5}, {"tip_angle", 118}});
  const FeatureReport& sunk = result.recognition.features.at(2);
  EXPECT_EQ(sunk.screw, "M6 tap drill");
  EXPECT_EQ(sunk.origin, (Vec3{19, 20, 10}));
  EXPECT_EQ(sunk.axis, (Vec3{0, 0, -1}));
  EXPECT_NEAR(sunk.seat->z, 7.5, 1e-9);
  EXPECT_NE(result.step.find(result.faces[sunk.faces[0]].name + " h3'"), std::string::npos);
}

TEST(Features, AHoleThatIsCutIsStillOneHole) {
  const Conversion slotted = convert(in_float32(clevis().mesh));
  EXPECT_EQ(counts_of(slotted), (std::map<FeatureType, int>{{FeatureType::hole, 1}, {FeatureType::slot, 1}}));
  expect_sizes(slotted, FeatureType::hole, {{"diameter", 4}, {"depth", 40}});
  expect_sizes(slotted, FeatureType::slot, {{"width", 10}, {"depth", 8}});
  const TopoDS_Shape crossed = cut(box({0, 0, 0}, {40, 30, 20}), {cylinder(upwards(20, 15, -1), 2, 22),
                                                                  cylinder({gp_Pnt(-1, 15, 10), gp::DX()}, 4, 42)});
  EXPECT_EQ(counts_of(convert_as_stl(crossed)), (std::map<FeatureType, int>{{FeatureType::hole, 2}}));
}

TEST(Features, OtherKindsHaveTheirSizes) {
  const Conversion socket = convert(in_float32(shaft_with_hexagonal_socket().mesh));
  EXPECT_EQ(counts_of(socket), (std::map<FeatureType, int>{{FeatureType::hex_socket, 1}}));
  const Conversion bossed = convert(in_float32(block_with_boss().mesh));
  EXPECT_EQ(counts_of(bossed), (std::map<FeatureType, int>{{FeatureType::boss, 1}, {FeatureType::fillet, 1}}));
  expect_sizes(bossed, FeatureType::boss, {{"diameter", 12}, {"height", 8}});
  EXPECT_EQ(counts_of(convert(in_float32(filleted_block().mesh))),
            (std::map<FeatureType, int>{{FeatureType::fillet, 1}}));
  const Conversion shaft = convert(in_float32(chamfered_shaft().mesh));
  EXPECT_EQ(counts_of(shaft), (std::map<FeatureType, int>{{FeatureType::chamfer, 2}}));
  expect_sizes(shaft, FeatureType::chamfer, {{"width", 1}, {"angle", 45}});

  const TopoDS_Shape slot =
      fuse(box({10, 5, -1}, {22, 11, 11}), {cylinder(upwards(10, 8, -1), 3, 12), cylinder(upwards(22, 8, -1), 3, 12)});
  const Conversion milled = convert_as_stl(
      askew(trimmed(cut(box({0, 0, 0}, {40, 30, 10}), {slot, box({8, 16, 6}, {28, 25, 11})}), {38, 0, 10}, {1, 0, 1})));
  EXPECT_EQ(counts_of(milled),
            (std::map<FeatureType, int>{{FeatureType::slot, 1}, {FeatureType::pocket, 1}, {FeatureType::chamfer, 1}}));
  expect_sizes(milled, FeatureType::slot, {{"width", 6}, {"length", 18}, {"depth", 10}});
  expect_sizes(milled, FeatureType::pocket, {{"width", 9}, {"length", 20}, {"depth", 4}});
}

TopoDS_Shape screw_plate() {
  Shapes tools{cylinder(downwards(50, 20, 10), 3, 6)};
  for (int i = 0; i < 4; ++i)
    tools.push_back(counterbore(downwards(i % 2 == 0 ? 9 : 91, i < 2 ? 10 : 30, 10), 2.75, 11, 5, 4));
  return askew(cut_all(box({0, 0, 0}, {100, 40, 10}), tools));
}

TEST(Features, AreListedAsOnADrawing) {
  const Conversion result = convert_as_stl(screw_plate());
  EXPECT_NE(to_text(result).find(
                "4 × ⌀5.5 through, counterbore ⌀10 × 4, grid 2 × 2 at 82 × 20  (h2, ... in p1; M5 clearance)"),
            std::string::npos)
      << to_text(result);
  EXPECT_EQ(result.recognition.mirror_planes.size(), 2);
  EXPECT_EQ(std::ranges::count(result.recognition.alignments, true, &AlignmentReport::by_type), 4);
  EXPECT_EQ(convert_as_stl(DrilledPlate(0).shape).recognition.mirror_planes.size(), 0);
}

class Editing : public testing::Test {
 protected:
  void load(const TopoDS_Shape& shape) {
    mesh_ = in_float32(tessellate(shape).mesh);
    found_ = convert(mesh_);
  }

  Conversion edit(const std::string& pattern, const std::string& replacement) const {
    const std::string text = std::regex_replace(to_intent(found_), std::regex(pattern), replacement);
    EXPECT_NE(text, to_intent(found_)) << text;
    Conversion result = convert(mesh_, {.constraints = {text}});
    EXPECT_TRUE(result.summary.solid);
    for (const ConstraintReport& one : result.constraints)
      EXPECT_NE(one.status, ConstraintStatus::rejected) << one.text;
    return result;
  }

  /// How many faces do not lie where they did.
  int moved_in(const Conversion& result) const {
    int moved = 0;
    for (size_t f = 0; f < result.faces.size(); ++f) {
      const auto differs = [&](const Vec3& p) {
        return distance_to(*result.faces[f].primitive, projected(*found_.faces[f].primitive, p)) > 1e-8;
      };
      moved += std::ranges::any_of(std::span(mesh_.vertices).first(40), differs) ? 1 : 0;
    }
    return moved;
  }

  std::string refusal(const std::string& text) const {
    try {
      convert(mesh_, {.constraints = {text}});
    } catch (const InputError& error) {
      return error.what();
    }
    return {};
  }

  Mesh mesh_;
  Conversion found_;
};

TEST_F(Editing, AnUneditedFileGivesTheSameSolid) {
  for (const TopoDS_Shape& shape : {screw_plate(), DrilledPlate(2).shape}) {
    load(shape);
    const Conversion again = convert(mesh_, {.constraints = {to_intent(found_)}});
    EXPECT_EQ(again.step.substr(again.step.find("DATA;")), found_.step.substr(found_.step.find("DATA;")));
    const std::string intent = to_intent(found_);
    EXPECT_LT(std::ranges::count(intent.substr(0, intent.find("\nanchor ")), '\n'), 50);
  }
}

TEST_F(Editing, TheSolidFollowsAndAllElseStays) {
  load(screw_plate());
  const Conversion wider = edit("diameter h2 = 5.5", "diameter h2 = 6.6");
  expect_sizes(wider, FeatureType::counterbore, {{"diameter", 6.6}, {"head_diameter", 10}, {"head_depth", 4}});
  EXPECT_EQ(moved_in(wider), 4);
  EXPECT_NEAR(found_.summary.volume - wider.summary.volume, 4 * 6 * kPi * (3.3 * 3.3 - 2.75 * 2.75), 1e-6);

  const Conversion closer = edit("spacing p1 = 82", "spacing p1 = 30");
  EXPECT_NEAR(closer.recognition.patterns.at(0).spacing, 30, 1e-9);
  EXPECT_NEAR(closer.summary.volume, found_.summary.volume, 1e-6);
  EXPECT_EQ(moved_in(closer), 8);

  const Conversion thicker = edit("(distance f[0-9]+ f[0-9]+) = 10\n", "$1 = 15\n");
  expect_sizes(thicker, FeatureType::counterbore, {{"depth", 15}, {"head_depth", 4}});
  expect_sizes(thicker, FeatureType::hole, {{"depth", 6}});

  EXPECT_EQ(moved_in(convert(mesh_, {.constraints = {"head_depth h3 = 2"}})), 1);
  EXPECT_EQ(moved_in(convert(mesh_, {.constraints = {"spacing p1.1 = 16"}})), 4);
}

TEST_F(Editing, ChangesCirclesAndCountersinks) {
  const DrilledPlate plate(2);
  load(plate.shape);
  const Conversion smaller = edit("(radius p[0-9]) = .*", "$1 = 15");
  EXPECT_NEAR(pattern_of(smaller, FeatureType::countersink).radius, 15, 1e-9);
  EXPECT_LT(
      norm(pattern_of(smaller, FeatureType::countersink).origin - pattern_of(found_, FeatureType::countersink).origin),
      1e-8);
  EXPECT_EQ(moved_in(smaller), 2 * plate.bolts);
  const Conversion sharper = edit("(head_angle h[0-9]+) = 90", "$1 = 82");
  expect_sizes(sharper, FeatureType::countersink, {{"head_angle", 82}, {"head_diameter", 9}, {"diameter", 4.5}});
  EXPECT_EQ(moved_in(sharper), plate.bolts);
}

TEST_F(Editing, StatedConstraintsBreakAPatternThatTheyDoNotName) {
  load(cut(box({0, 0, 0}, {40, 20, 5}), {cylinder(upwards(10, 10, -1), 2, 7), cylinder(upwards(20, 10, -1), 2, 7),
                                         cylinder(upwards(30, 10, -1), 2, 7)}));
  ASSERT_EQ(found_.recognition.patterns.size(), 1);
  for (const Solver solver : {Solver::sequential, Solver::penalty, Solver::evolutionary}) {
    const Conversion result =
        convert(mesh_, {.constraints = {"distance h1 h2 = 10\ndistance h2 h3 = 12"}, .solving = {solver}});
    EXPECT_TRUE(result.summary.converged);
    EXPECT_EQ(result.constraints[1].status, ConstraintStatus::enforced);
    EXPECT_LT(norm(*result.recognition.features[2].origin - Vec3{32, 10, 5}), 1e-7);
    EXPECT_EQ(moved_in(result), 1);
    EXPECT_TRUE(result.recognition.patterns.empty());
  }
}

TEST_F(Editing, FilletsFollow) {
  mesh_ = in_float32(filleted_block().mesh);
  found_ = convert(mesh_);
  EXPECT_EQ(cylinder_radii(edit("radius r1 = 2", "radius r1 = 3.5")), std::vector{3.5});
  EXPECT_NEAR(edit("= 40\n", "= 50\n").summary.volume - found_.summary.volume, 10 * (300 - 4 * (4 - kPi)), 1e-6);
}

TEST_F(Editing, ChamfersKeepTheirWidthOrTakeANewOne) {
  const TopoDS_Shape sunk = fuse(cylinder(downwards(15, 15, 10), 3, 11),
                                 {cone(downwards(15, 15, 10), 6, 0, 6), cone(upwards(15, 15, 0), 4, 0, 4)});
  load(askew(trimmed(cut(box({0, 0, 0}, {40, 30, 10}), {sunk}), {38, 0, 10}, {1, 0, 1})));
  const Conversion thicker = edit("(distance f[0-9]+ f[0-9]+) = 10\n", "$1 = 15\n");
  expect_sizes(thicker, FeatureType::chamfer, {{"width", 2}, {"angle", 45}});
  EXPECT_NEAR(thicker.summary.volume - found_.summary.volume, 5 * (1200 - 9 * kPi), 1e-5);
  const Conversion wider = convert(mesh_, {.constraints = {"width c1 = 3"}});
  EXPECT_NEAR(found_.summary.volume - wider.summary.volume, 30 * (9 - 4) / 2.0, 1e-5);
  EXPECT_EQ(wider.recognition.changes.size(), 1);
}

TEST_F(Editing, ARowOfOpenSlotsOfUnlikeLengthsHasASpacing) {
  Shapes slots(4);
  for (int i = 0; i < 4; ++i) slots[i] = box({8.0 + 14 * i, -1, 6}, {14.0 + 14 * i, 41, 16});
  load(askew(trimmed(cut_all(box({0, 0, 0}, {70, 40, 15}), slots), {0, 25, 0}, {-1, 7, 0})));
  const Conversion closer = edit("spacing p1 = 14", "spacing p1 = 12");
  EXPECT_NEAR(closer.recognition.patterns.at(0).spacing, 12, 1e-9);
  EXPECT_EQ(moved_in(closer), 6);
}

TEST_F(Editing, RefusesAnotherTopology) {
  load(screw_plate());
  for (const char* text :
       {"depth h1 = 12", "spacing p1 = 90", "spacing p1.1 = 8", "head_diameter h2 = 5", "head_depth h2 = 11"})
    EXPECT_NE(refusal(text).find("collides with"), std::string::npos) << text << ": " << refusal(text);
  EXPECT_NE(refusal("spacing h1 = 3").find("the hole 'h1' has no spacing"), std::string::npos);
}

}  // namespace
}  // namespace trueup::test
