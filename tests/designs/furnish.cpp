#include "designs/furnish.hpp"

#include "designs/features.hpp"

namespace trueup::designs {
namespace {

constexpr double kThinnestWall = 0.987;  // No round number, so that rounding never decides whether a feature fits.
constexpr int kTriesForEachFeature = 40;

struct Disc {
  Vec3 centre;
  double radius = 0;
};

/// Half the length and the width of a box about the origin that holds an outline.
Vec2 half_extent(const Outline& outline) {
  Vec2 half;
  for (const Vec2& point : points_along(outline, [](const Stroke&) { return 8; }))
    half = {std::max(half.x, std::abs(point.x)), std::max(half.y, std::abs(point.y))};
  return half;
}

Feature some_feature(Dice& dice, const Site& site, double room) {
  if (dice.percent(site.boss_percent)) return boss(dice, std::min(room, 16.0));
  return dice.percent(65) ? hole(dice, site.thickness, room / 2) : pocket(dice, site.thickness, 1.2 * room);
}

std::vector<Frame> grid_pattern(const Frame& middle, int columns, int rows, const Vec2& pitch) {
  std::vector<Frame> places;
  for (int column = 0; column < columns; ++column) {
    for (int row = 0; row < rows; ++row) {
      places.push_back(middle);
      places.back().origin =
          middle.global({pitch.x * (column - (columns - 1) / 2.0), pitch.y * (row - (rows - 1) / 2.0)});
    }
  }
  return places;
}

std::vector<Frame> some_places(Dice& dice, const Frame& face, const Vec2& half, double reach) {
  const Vec3 spot = face.global({dice.size(-half.x, half.x), dice.size(-half.y, half.y)});
  const Frame anywhere = Frame::about(spot, face.z, face.radial(dice.one_of({0, 0, 0, 90, 90, 30, 45}) * kDegree));
  const double closest = 2 * reach + 1;
  const int kind = dice.count(1, 10);
  if (kind <= 3) return {anywhere};
  if (kind <= 4) return {face};
  if (kind <= 6) {
    const int count = dice.count(2, 5);
    return grid_pattern(anywhere, count, 1, {dice.size(closest, closest + 10), 0});
  }
  if (kind <= 8) {
    const int rows = dice.count(1, 2);
    return grid_pattern(face, 2, rows, {dice.size(half.x, 2 * half.x), dice.size(half.y, 2 * half.y)});
  }
  const double radius = dice.size(closest / 2, std::min(half.x, half.y), 0.5);
  return circular_pattern(face, radius, dice.one_of({3, 4, 5, 6, 8}));
}

/// Takes the room, if it is free.
bool claim(const Site& site, const std::vector<Frame>& places, double reach, std::vector<Disc>& taken) {
  std::vector<Disc> discs = taken;
  for (const Frame& place : places) {
    const Vec3 centre = site.face.local(place.origin);
    const auto is_near = [&](const Disc& disc) {
      return norm(disc.centre - centre) < disc.radius + reach + kThinnestWall;
    };
    if (depth_within(site.outline, {centre.x, centre.y}) < site.margin + reach + kThinnestWall) return false;
    if (std::ranges::any_of(discs, is_near)) return false;
    discs.push_back({centre, reach});
  }
  taken = discs;
  return true;
}

}  // namespace

void furnish(Dice& dice, const Site& site, int features, Steps& steps) {
  const Vec2 half = half_extent(site.outline);
  std::vector<Disc> taken;
  for (int i = 0; i < features; ++i) {
    const Feature feature = some_feature(dice, site, std::min(half.x, half.y));
    for (int attempt = 0; attempt < kTriesForEachFeature; ++attempt) {
      const std::vector<Frame> places = some_places(dice, site.face, half, feature.reach);
      if (!claim(site, places, feature.reach, taken)) continue;
      apply(feature, places, steps);
      break;
    }
  }
}

}  // namespace trueup::designs
