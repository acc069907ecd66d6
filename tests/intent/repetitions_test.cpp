#include "intent/repetitions.hpp"

#include <gtest/gtest.h>

namespace trueup::intent {
namespace {

std::vector<Repetition> find_in(const std::vector<Vec2>& places,
                                std::vector<PatternRule> rules = {kPatternRules.begin(), kPatternRules.end()}) {
  std::vector<Spot> spots;
  spots.reserve(places.size());
  for (const Vec2& place : places) spots.push_back({{place.x, place.y, 0}, {0, 0, 1}});
  return find_repetitions(
      spots,
      {.tolerance = 1e-4, .angle_tolerance = 1e-4, .directions = {{1, 0, 0}, {0, 1, 0}}, .rules = std::move(rules)});
}

/// Such as "2@8(2@3)", with "o" before a circle's count.
std::string form_of(const Repetition& r) {
  return (r.type == PatternType::circular ? "o" + std::to_string(r.count)
                                          : std::to_string(r.count) + "@" + std::to_string(std::lround(r.spacing))) +
         (r.of ? "(" + form_of(*r.of) + ")" : "");
}

std::string forms_of(const std::vector<Repetition>& all) {
  std::string text;
  for (const Repetition& one : all) text += (text.empty() ? "" : " ") + form_of(one);
  return text;
}

std::vector<Vec2> grid(int columns, int rows, const Vec2& step, const Vec2& start = {}) {
  std::vector<Vec2> places;
  for (int row = 0; row < rows; ++row)
    for (int column = 0; column < columns; ++column) places.push_back(start + Vec2{column * step.x, row * step.y});
  return places;
}

std::vector<Vec2> ring(int count, int of, double radius) {
  std::vector<Vec2> places(count);
  for (int i = 0; i < count; ++i)
    places[i] = radius * Vec2{std::cos(0.3 + i * kTurn / of), std::sin(0.3 + i * kTurn / of)};
  return places;
}

std::vector<Vec2> operator|(std::vector<Vec2> a, const std::vector<Vec2>& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

TEST(Repetitions, Figure5IsARepetitionOfTheShorterPair) {
  EXPECT_EQ(forms_of(find_in(grid(2, 2, {8, 3}))), "2@8(2@3)");
}

TEST(Repetitions, Figure8SharesOnlyOneFeature) {
  const auto found = find_in(grid(2, 2, {5, 5}) | grid(1, 1, {}, {10, 0}));
  EXPECT_EQ(forms_of(found), "2@5(2@5) 2@5");
  EXPECT_EQ(found.at(1).members, (std::vector{1, 4}));
}

// Three close pairs, of which two make the smallest rectangle.
TEST(Repetitions, Figure9DependsOnTheRules) {
  const auto places = grid(2, 2, {7, 2}) | grid(1, 2, {0, 2}, {18, 0});
  EXPECT_EQ(forms_of(find_in(places)), "2@7(2@2) 2@2");
  EXPECT_EQ(forms_of(find_in(places,
                             {PatternRule::lowest_degree, PatternRule::largest_copies, PatternRule::shortest_spacing})),
            "2@2 2@2 2@2");
}

TEST(Repetitions, FindsCirclesWholeAndInPart) {
  for (const int count : {3, 4, 5, 6, 8, 24, 120})
    EXPECT_EQ(forms_of(find_in(ring(count, count, 20))), "o" + std::to_string(count));
  const auto arc = find_in(ring(5, 12, 20));
  ASSERT_EQ(forms_of(arc), "o5");
  EXPECT_NEAR(arc[0].turn, kTurn / 12, 1e-9);
  EXPECT_FALSE(arc[0].is_full_circle());
}

TEST(Repetitions, RepeatsRepetitions) {
  EXPECT_EQ(forms_of(find_in(grid(5, 3, {4, 6}))), "3@6(5@4)");
  EXPECT_EQ(forms_of(find_in(grid(40, 25, {4, 6}))), "25@6(40@4)");
  EXPECT_EQ(forms_of(find_in(grid(3, 2, {4, 6}) | grid(3, 2, {4, 6}, {31, 0}))), "2@31(2@6(3@4))");
}

TEST(Repetitions, CoversAGridWithAGap) {
  std::vector<Vec2> places = grid(10, 10, {4, 4});
  places.erase(places.begin() + 97);
  const auto found = find_in(places);
  ASSERT_EQ(forms_of(found), "10@4(10@4)");
  EXPECT_EQ(found[0].members.size(), 99);
  EXPECT_EQ(found[0].gaps.size(), 1);
}

TEST(Repetitions, ACircleWithGapsIsAnArcThatOpensAtTheWidest) {
  std::vector<Vec2> places = ring(16, 16, 20);
  for (const int gap : {12, 11, 4}) places.erase(places.begin() + gap);
  const auto found = find_in(places);
  ASSERT_EQ(forms_of(found), "o14");
  EXPECT_EQ(found[0].members.size(), 13);
}

TEST(Repetitions, SeesNoGapsInStaggeredRowsOrBesideAStray) {
  for (const auto& places :
       {grid(5, 3, {4, 4}) | grid(4, 2, {4, 4}, {2, 2}), grid(6, 1, {4, 0}) | grid(6, 1, {4, 0}, {2, 3}),
        grid(6, 6, {4, 4}) | grid(1, 1, {}, {24, 8})})
    for (const Repetition& one : find_in(places)) EXPECT_TRUE(one.gaps.empty()) << form_of(one);
}

TEST(Repetitions, InventsNone) { EXPECT_EQ(forms_of(find_in({{0, 0}, {5, 1}, {2, 7}, {11, 3.5}, {8, 12}})), ""); }

}  // namespace
}  // namespace trueup::intent
