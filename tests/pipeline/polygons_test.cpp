#include <gtest/gtest.h>

#include <numbers>

#include "support/known_answer.hpp"
#include "support/mesh_edits.hpp"
#include "support/parts.hpp"

namespace trueup::test {
namespace {

using enum FaceType;

constexpr int kOpenScadDigits = 6;

KnownAnswer round_shaft() {
  return {.faces = {{plane, 2}, {cylinder, 1}},
          .edges = {{.circles = 2}},
          .radii = {5},
          .volume = std::numbers::pi * 5 * 5 * 20};
}

KnownAnswer flat_sided(int sides) {
  return {.faces = {{plane, sides + 2}}, .edges = {{.lines = 3 * sides}}, .volume = prism(sides).volume};
}

TEST(Polygon, OfManySidesIsACylinder) { expect_answer(convert(in_float32(prism(24).mesh)), round_shaft()); }

TEST(Polygon, PrintedWithSixDigitsIsACylinder) {
  expect_answer(convert(in_digits(prism(24).mesh, kOpenScadDigits)), round_shaft());
}

TEST(Polygon, CutThroughItsChordsIsACylinder) {
  expect_answer(convert(in_digits(prism_with_flat(24).mesh, kOpenScadDigits)), {.faces = {{plane, 4}, {cylinder, 1}},
                                                                                .edges = {{.lines = 4, .circles = 3}},
                                                                                .radii = {5},
                                                                                .volume = shaft_with_flat().volume});
}

TEST(Polygon, OfSixSidesStaysFlat) { expect_answer(convert(in_float32(prism(6).mesh)), flat_sided(6)); }

TEST(Polygon, BelowMinSidesStaysFlat) {
  expect_answer(convert(in_float32(prism(24).mesh), {.min_sides = 25}), flat_sided(24));
}

TEST(Polygon, AtMinSidesIsACylinder) {
  expect_answer(convert(in_float32(prism(6).mesh), {.min_sides = 6}), round_shaft());
}

}  // namespace
}  // namespace trueup::test
