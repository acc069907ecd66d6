#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "intent/tiled_plate.hpp"
#include "trueup/report.hpp"

namespace trueup::test {
namespace {

using designs::Dice;

constexpr double kThickness = 30;

/// A plate of so many tiles, each with the rings that `rings_at` gives for its centre and its number.
template <class Rings>
TiledPlate grid_plate(const Pose& pose, int columns, int rows, const Vec2& pitch, Rings rings_at) {
  TiledPlate plate(kThickness, pose);
  const auto corner = [&](int column, int row) { return Vec2{column * pitch.x, row * pitch.y}; };
  for (int row = 0; row < rows; ++row)
    for (int column = 0; column < columns; ++column)
      plate.add_box(corner(column, row), corner(column + 1, row + 1),
                    rings_at(corner(column, row) + pitch / 2, row * columns + column));
  return plate;
}

std::vector<Ring> through_hole(const Vec2& centre, double radius) {
  return {{centre, radius, kThickness}, {centre, radius, 0}};
}

Vec2 within(Dice& dice, double reach) {
  const Vec3 way = dice.direction();
  return reach * Vec2{way.x, way.y};
}

/// Such as "height b1 b2", in the order of the list.
std::string words_of(const std::vector<SizeChange>& changes) {
  std::string text;
  std::string last;
  for (const SizeChange& change : changes) {
    if (change.size != std::exchange(last, change.size)) text += (text.empty() ? "" : " ") + change.size;
    text += " " + change.of[0];
  }
  return text;
}

size_t count_of_size(const std::vector<SizeChange>& changes, const std::string& size) {
  return std::ranges::count(changes, size, &SizeChange::size);
}

/// Sizes that scatter by 2 to 7%, bores that stray by a fifth of that, and heads up to 5% off them.
TiledPlate inaccurate_counterbores(Dice& dice, const Pose& pose, int columns, const Vec2& pitch) {
  const double bore = dice.between(2, 6);
  const double head = bore * dice.between(1.3, 1.8);
  const double scatter = dice.between(0.02, 0.07);
  const double offset = dice.between(0.001, 0.05) * bore;
  return grid_plate(pose, columns, 2, pitch, [&](const Vec2& middle, int) {
    const auto about = [&](double size) { return size * (1 + scatter * dice.between(-0.5, 0.5)); };
    const Vec2 centre = middle + within(dice, scatter * head / 5);
    const Vec2 off = centre + within(dice, offset);
    const std::array sizes{about(head), about(bore), kThickness - about(10), kThickness - about(22)};
    return std::vector<Ring>{{off, sizes[0], kThickness},
                             {off, sizes[0], sizes[2]},
                             {centre, sizes[1], sizes[2]},
                             {centre, sizes[1], sizes[3]}};
  });
}

TEST(PatternProperties, InaccurateCounterboresAreFoundAndRepeat) {
  expect_of_draws([](Dice& dice) -> std::string {
    const Pose pose(dice);
    const int columns = dice.count(2, 4);
    const Vec2 pitch{dice.between(26, 40), dice.between(50, 90)};
    const Recognition found = Recognised(inaccurate_counterbores(dice, pose, columns, pitch)).report();
    if (std::ranges::count(found.features, FeatureType::counterbore, &FeatureReport::type) != 2 * columns ||
        count_of(found.features) != 2 * columns)
      return "not the counterbores";
    if (found.patterns.size() != 1 || count_of(found.patterns[0].features) != 2 * columns) return "not one pattern";
    return std::abs(found.patterns[0].spacing / pose.scale - pitch.y) < 0.4 ? "" : "another spacing";
  });
}

TEST(PatternProperties, AHeadFarOffItsBoreIsAHoleOfItsOwn) {
  Dice dice(0, Dice::Purpose::design);
  const auto rings = [](const Vec2& centre, int) {
    const Vec2 off = centre + Vec2{1, 0};
    return std::vector<Ring>{{off, 8, kThickness}, {off, 8, 20}, {centre, 5, 20}, {centre, 5, 0}};
  };
  const Recognition found = Recognised(grid_plate(Pose(dice), 1, 1, {30, 30}, rings)).report();
  EXPECT_EQ(std::ranges::count(found.features, FeatureType::hole, &FeatureReport::type), 2);
}

struct GridWithGaps {
  explicit GridWithGaps(Dice& dice, int most)
      : rows(dice.count(1, most)), columns(dice.count(rows == 1 ? 6 : (rows == 2 ? 4 : 3), most + 3)) {
    const int count = dice.count(1, 1 + rows * columns / 20);
    // A row without its end is only a shorter one.
    while (count_of(gaps) < count)
      gaps.insert(rows == 1 ? dice.count(1, columns - 2) : dice.count(0, rows * columns - 1));
  }

  int members() const { return rows * columns - count_of(gaps); }

  int rows;
  int columns;
  std::set<int> gaps;
};

TEST(PatternProperties, ANoisyRowOrGridMayLackMembers) {
  expect_of_draws([](Dice& dice) -> std::string {
    const Pose pose(dice);
    const GridWithGaps grid(dice, 9);
    const Vec2 pitch{dice.between(8, 20), dice.between(8, 60)};
    const double noise = std::pow(10, dice.between(-6, -1));
    std::vector<intent::Spot> spots;
    for (int i = 0; i < grid.rows * grid.columns; ++i)
      if (const auto [row, column] = std::div(i, grid.columns); !grid.gaps.contains(i))
        spots.push_back(
            {pose.point(Vec3{column * pitch.x, row * pitch.y, 0} + noise * dice.direction()), pose.frame.z});
    const auto found = find_repetitions(spots, {3 * noise * pose.scale, 1e-4, {pose.frame.x, pose.frame.y}});
    const bool holds =
        found.size() == 1 && count_of(found[0].members) == grid.members() && found[0].gaps.size() == grid.gaps.size();
    return holds ? ""
                 : fmt::format("{} x {} less {}: {} patterns", grid.columns, grid.rows, fmt::join(grid.gaps, " "),
                               found.size());
  });
}

TEST(PatternProperties, AGridWithGapsIsEditedAsOne) {
  expect_of_draws([](Dice& dice) -> std::string {
    const Pose pose(dice);
    const GridWithGaps grid(dice, 3);
    const Vec2 pitch{dice.between(10, 14), dice.between(15, 30)};
    Recognised plate(grid_plate(pose, grid.columns, grid.rows, pitch, [&](const Vec2& centre, int i) {
      return grid.gaps.contains(i) ? std::vector<Ring>{} : through_hole(centre, 3);
    }));
    const double spacing = pose.scale * dice.between(8, 9.5);
    const auto changes = plate.edit(fmt::format("spacing {} = {}", grid.rows > 1 ? "p1.1" : "p1", spacing));
    const Recognition found = plate.report();
    if (changes.size() != 1 || found.patterns.size() != 1) return "changed " + words_of(changes);
    const PatternReport& whole = found.patterns[0];
    const PatternReport& row = whole.of ? *whole.of : whole;
    auto feature = whole.features.begin();
    for (int place = 0; place < grid.rows * grid.columns; ++place) {
      const auto [copy, step] = std::div(place, row.count);
      if (std::ranges::count(whole.left_out, place) > 0) continue;
      const Vec3 origin = *std::ranges::find(found.features, *feature++, &FeatureReport::id)->origin;
      if (norm(row.origin + step * spacing * row.axis + copy * whole.spacing * whole.axis - origin) > 1e-6 * pose.scale)
        return fmt::format("place {} is off the grid", place);
    }
    return "";
  });
}

/// The teeth stand along y, and the slots run through the plate.
TiledPlate comb(const Pose& pose, int slots, double pitch, double width, double depth) {
  TiledPlate plate(kThickness, pose);
  const auto edge = [&](int i) { return (i - i % 2) * pitch / 2 + i % 2 * (pitch - width); };
  for (int i = 0; i <= 2 * slots; ++i) {
    plate.add_box({edge(i), 0}, {edge(i + 1), 10});
    if (i % 2 == 0) plate.add_box({edge(i), 10}, {edge(i + 1), 10 + depth});
  }
  return plate;
}

TEST(PatternProperties, OpenSlotsFormARowThatCanBeEdited) {
  expect_of_draws([](Dice& dice) -> std::string {
    const Pose pose(dice);
    const int slots = dice.count(2, 9);
    const double pitch = dice.between(6, 20);
    const double width = pitch * dice.between(0.2, 0.7);
    Recognised plate(comb(pose, slots, pitch, width, dice.between(2, 25)));
    const auto is_row_at = [&](double spacing) {
      const auto patterns = plate.report().patterns;
      return patterns.size() == 1 && count_of(patterns[0].features) == slots &&
             std::abs(patterns[0].spacing / pose.scale - spacing) < 1e-6;
    };
    if (!is_row_at(pitch)) return "no row";
    const auto changes = plate.edit(fmt::format("spacing p1 = {}", 0.9 * pitch * pose.scale));
    return is_row_at(0.9 * pitch) && changes.size() == 1 ? "" : "changed " + words_of(changes);
  });
}

TEST(PatternProperties, ADiscHasAllItsMirrorPlanesAndNoOthers) {
  expect_of_draws([](Dice& dice) -> std::string {
    const Pose pose(dice);
    const int spokes = dice.count(3, 13);
    const bool is_blind = dice.percent(30);
    const bool is_twisted = dice.percent(20);
    const double inner = dice.between(26, 34);
    const auto at = [&](double radius, double turns) {
      const double angle = wrapped(turns, 0, spokes) * kTurn / spokes;
      return radius * Vec2{std::cos(angle), std::sin(angle)};
    };
    const double chord = std::cos(kPi / spokes);
    TiledPlate plate(kThickness, pose);
    plate.round_rim(100);
    for (int i = 0; i < spokes; ++i) {
      // Each hole is tessellated in its own way, so no centroid is exact.
      const auto add = [&](const std::vector<Vec2>& outline, const Vec2& centre) {
        const int sides = dice.count(12, 17);
        plate.add(outline, {{centre, 3, kThickness}, {centre, 3, is_blind ? 10.0 : 0}}, sides, dice.between(0, 1));
      };
      add({{0, 0}, at(50, i), at(50, i + 1)}, at(inner * chord, i + 0.5));
      std::vector<Vec2> outer{at(50, i + 1), at(50, i)};
      for (double share = 0; share < 1;)
        outer.push_back(at(100, i + std::exchange(share, share + spokes * dice.between(0.01, 0.03))));
      outer.push_back(at(100, i + 1));
      add(outer, at(75, i + (is_twisted ? 0.6 : 0.5)));
    }
    const int found = count_of(Recognised(std::move(plate)).report().mirror_planes);
    return found == (is_twisted ? 0 : spokes) + (is_blind ? 0 : 1)
               ? ""
               : fmt::format("{} planes for {} spokes", found, spokes);
  });
}

TEST(EditProperties, AChangeWithinTheNoiseMayLeaveOtherFacesOffTheirPoints) {
  expect_of_draws([](Dice& dice) -> std::string {
    const Pose pose(dice);
    const double off = dice.between(0.01, 0.03) * pose.scale;
    const auto share_left_after = [&](const intent::Edit::Manner& manner) {
      Recognised plate(
          grid_plate(pose, 2, 1, {20, 20}, [](const Vec2& centre, int i) { return through_hole(centre, 3 + 2 * i); }));
      for (intent::DesignFace& face : plate.design.faces) face.slack = 0.1 * pose.scale;
      const intent::DesignFeature& edited = plate.layout.features[0];
      const int other = plate.layout.features[1].lead;
      const double fitted = plate.design.model[other].radius;
      plate.design.model[other].radius += off;
      plate.edit(fmt::format("diameter {} = {}", edited.name, 2 * plate.design.model[edited.lead].radius + off),
                 manner);
      return (plate.design.model[other].radius - fitted) / off;
    };
    if (std::abs(share_left_after({.refits = true})) > 0.01) return "a new fit left it off";
    return std::abs(share_left_after({}) - 1) < 1e-4 ? "" : "an edit moved it";
  });
}

TEST(EditProperties, TallerBossesLeaveThePlateAndTheirChamfers) {
  expect_of_draws([](Dice& dice) -> std::string {
    const Pose pose(dice);
    const int bosses = dice.count(2, 5);
    const double top = kThickness + dice.between(4, 20);
    const double radius = dice.between(3, 9.5);
    const double chamfer = dice.one_of({0.0, 0.5});
    const double height = dice.between(2, 25) * pose.scale;
    Recognised plate(grid_plate(pose, bosses, 1, {20, 20}, [&](const Vec2& centre, int) {
      std::vector<Ring> rings{{centre, radius, kThickness}, {centre, radius, top - chamfer}};
      if (chamfer > 0) rings.push_back({centre, radius - chamfer, top});
      return rings;
    }));
    const bool is_for_all = dice.percent(70);
    const auto changes = plate.edit(
        fmt::format("height b{} = {}\n{}", dice.count(1, bosses), height, is_for_all ? "similar b1 p1" : ""));
    // Besides the heights, only the size over all may change, from the bottom to the top of a boss.
    const auto is_meant = [&](const SizeChange& change) {
      return std::abs(change.after - height - (change.size == "height" ? 0 : kThickness * pose.scale)) <
             1e-6 * pose.scale;
    };
    return count_of_size(changes, "height") == (is_for_all ? bosses : 1U) && std::ranges::all_of(changes, is_meant)
               ? ""
               : "changed " + words_of(changes);
  });
}

TEST(EditProperties, AnInaccuratePatternKeepsItsSizesAndOffsets) {
  expect_of_draws([](Dice& dice) -> std::string {
    const Pose pose(dice);
    Recognised plate(inaccurate_counterbores(dice, pose, 2, {30, 60}));
    const double spacing = dice.between(35, 55);
    const auto changes = plate.edit(fmt::format("spacing p1 = {}", spacing * pose.scale));
    const auto patterns = plate.report().patterns;
    return words_of(changes) == "spacing p1" && patterns.size() == 1 &&
                   std::abs(patterns[0].spacing / pose.scale - spacing) < 0.4
               ? ""
               : "changed " + words_of(changes);
  });
}

TEST(EditProperties, TheSummaryListsWhatFollowedFromAnEdit) {
  Dice dice(0, Dice::Purpose::design);
  Pose pose(dice);
  pose.scale = 1;
  TiledPlate plate(12, pose);
  plate.add({{0, 0}, {20, 0}, {20, 20}, {0, 20}}, {{{10, 10}, 4, 12}, {{10, 10}, 4, 0}}, 32);
  plate.add({{20, 0}, {40, 0}, {40, 20}, {20, 20}}, {{{30, 10}, 3, 12}, {{30, 10}, 3, 0}}, 32);
  const SurfaceMesh mesh = std::move(plate).finish().mesh;
  const Conversion result = convert(Mesh{mesh.vertices, mesh.triangles}, {.constraints = {"depth h1 = 15"}});
  const std::string text = to_text(result);
  EXPECT_NE(text.find("changed    depth h1, h2: 12 -> 15\nchanged    distance f"), std::string::npos) << text;
  ASSERT_EQ(result.recognition.changes.size(), 3);
  EXPECT_NEAR(result.recognition.changes[2].after, 15, 1e-9);
}

}  // namespace
}  // namespace trueup::test
