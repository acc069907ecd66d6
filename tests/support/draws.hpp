#pragma once

#include <gtest/gtest.h>

#include <string>

#include "designs/dice.hpp"

namespace trueup::test {

/// At least 98% of 200 seeded draws must hold. `flaw_of` takes the dice, and says what is wrong or gives "".
template <class Trial>
void expect_of_draws(Trial flaw_of) {
  constexpr int kDraws = 200;
  constexpr int kMostFailing = 4;
  int failing = 0;
  std::string flaws;
  for (int seed = 0; seed < kDraws; ++seed) {
    designs::Dice dice(seed, designs::Dice::Purpose::design);
    if (const std::string flaw = flaw_of(dice); !flaw.empty() && ++failing <= 2 * kMostFailing)
      flaws += "seed " + std::to_string(seed) + ": " + flaw + "\n";
  }
  testing::Test::RecordProperty("held", kDraws - failing);
  testing::Test::RecordProperty("flaws", flaws);
  EXPECT_LE(failing, kMostFailing) << flaws;
}

/// A random place, turn and scale.
struct Pose {
  /// With `planar` it keeps z = 0.
  explicit Pose(designs::Dice& dice, bool planar = false) : scale(std::pow(10, dice.between(-2, 2))) {
    const Vec3 up = planar ? Vec3{0, 0, 1} : dice.direction();
    const Vec3 shift = 50 * scale * dice.direction();
    frame = Frame::about(planar ? reject(shift, up) : shift, up, dice.direction());
  }

  Vec3 point(const Vec3& p) const { return frame.global(scale * p); }
  Vec3 direction(const Vec3& v) const { return frame.global(v) - frame.origin; }

  double scale;
  Frame frame;
};

}  // namespace trueup::test
