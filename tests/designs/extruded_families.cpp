#include "designs/families.hpp"
#include "designs/features.hpp"
#include "designs/furnish.hpp"

namespace trueup::designs {
namespace {

/// A face that looks along -y. Its own y is the part's z.
Frame front(const Vec3& origin) { return Frame::about(origin, {0, -1, 0}, {1, 0, 0}); }

Outline plate_outline(Dice& dice, double length, double width, const Break& corner) {
  const double x = length / 2;
  const double y = width / 2;
  switch (dice.count(1, 9)) {
    case 1:
      return circle(x);
    case 2:
      return slot(length + 10, width);
    case 3:
      return lever(length, y, dice.size(y / 3, y - 2));
    case 4: {
      const double inset = dice.size(4, x / 2);
      return polygon({{{-x, -y}, corner}, {{x, -y}, corner}, {{x - inset, y}, corner}, {{inset - x, y}, corner}});
    }
    case 5: {
      const Vec2 notch{dice.size(0, x / 2), dice.size(0, y / 3)};
      return polygon({{{-x, -y}, corner},
                      {{x, -y}, corner},
                      {{x, notch.y}, corner},
                      {notch, corner},
                      {{notch.x, y}, corner},
                      {{-x, y}, corner}});
    }
    default:
      return rectangle(length, width, corner);
  }
}

/// An L or a U of even thickness, whose base lies on y = 0 and starts at x = 0.
Outline bent_strip(double base, double leg, double thickness, double bend, bool has_two_legs) {
  const Break inner{bend};
  const Break outer{bend > 0 ? bend + thickness : 0};
  std::vector<SketchCorner> corners{{{thickness, thickness}, inner}, {{thickness, leg}}, {{0, leg}}, {{0, 0}, outer}};
  if (has_two_legs) {
    const double inside = base - thickness;
    corners.insert(corners.end(), {{{base, 0}, outer}, {{base, leg}}, {{inside, leg}}, {{inside, thickness}, inner}});
  } else {
    corners.insert(corners.end(), {{{base, 0}}, {{base, thickness}}});
  }
  return polygon(corners);
}

}  // namespace

Steps plate(Dice& dice) {
  const double length = dice.size(40, 120, 5);
  const double width = dice.size(25, std::min(length, 80.0), 5);
  const double thickness = dice.one_of({2, 3, 4, 5, 6, 8, 10, 12, 15, 20});
  const Break corner = dice.percent(75) ? Break{dice.size(3, width / 5), dice.percent(20)} : Break{};
  const Outline outline = plate_outline(dice, length, width, corner);
  const double draft = thickness >= 8 && dice.percent(30) ? dice.one_of({1, 2, 3, 5}) * kDegree : 0;
  Steps steps{{Add{Extrusion{outline, 0, thickness, draft}}}};
  const Break rim = some_break(dice, 50, std::min(2.0, thickness / 3));
  if (rim.size > 0) steps.push_back({Blend{rim, dice.percent(40) ? 0 : thickness, thickness}});
  furnish(dice, {level(thickness), outline, thickness, rim.size + thickness * draft}, dice.count(2, 5), steps);
  return steps;
}

Steps bracket(Dice& dice) {
  const double base = dice.size(35, 80, 5);
  const double leg = dice.size(25, 60, 5);
  const double width = dice.size(20, 50, 5);
  const double thickness = dice.one_of({2.0, 2.5, 3.0, 4.0, 5.0, 6.0});
  const double bend = dice.one_of({0, 1, 2, 3, 5});
  const bool has_two_legs = dice.percent(35);
  const Outline strip = bent_strip(base, leg, thickness, bend, has_two_legs);
  Steps steps{{Add{Extrusion{strip, -width / 2, width / 2}}}};
  const Break sides = some_break(dice, 25, thickness / 3);
  if (sides.size > 0) steps.push_back({Blend{sides, 0, 0}, {level(-width / 2), level(width / 2)}});

  double clear = thickness + bend;  // Of the bend, and of the rib in it.
  if (!has_two_legs && dice.percent(35)) {
    const double rib = clear + dice.size(6, 10);
    const double sunk = thickness - kOverlap;
    const double half = dice.size(1, 2, 0.5);
    const Outline gusset = polygon({{{sunk, sunk}, {bend}}, {{rib, sunk}}, {{sunk, rib}}});
    steps.push_back({Add{Extrusion{gusset, -half, half}}});
    clear = rib;
  }
  const double end = has_two_legs ? base - clear : base;
  const Frame on_base = Frame::about({(clear + end) / 2, thickness, 0}, {0, 1, 0}, {1, 0, 0});
  furnish(dice, {on_base, rectangle(end - clear, width), thickness, sides.size, 10}, dice.count(1, 2), steps);
  const Frame on_leg = Frame::about({0, (clear + leg) / 2, 0}, {-1, 0, 0}, {0, 1, 0});
  furnish(dice, {on_leg, rectangle(leg - clear, width), thickness, sides.size, 10}, dice.count(1, 2), steps);
  return steps;
}

Steps enclosure(Dice& dice) {
  const double length = dice.size(40, 100, 5);
  const double width = dice.size(30, length, 5);
  const double height = dice.size(15, 35);
  const double wall = dice.one_of({1.2, 1.5, 1.6, 2.0, 2.5, 3.0});
  const double corner = dice.one_of({0, 5, 6, 8, 10});
  const bool is_round = dice.percent(20);
  const Outline outline = is_round ? circle(length / 2) : rectangle(length, width, {corner});
  const double draft = dice.percent(50) ? dice.one_of({1.0, 1.5, 2.0, 3.0}) * kDegree : 0;
  Steps steps{{Add{Extrusion{outline, 0, height, -draft}}}};
  const double foot = dice.percent(60) ? dice.size(wall + 0.5, 4.5, 0.5) : 0;
  if (foot > 0) steps.push_back({Blend{{foot}, 0, 0}});
  steps.push_back({Shell{wall}, {level(height)}});
  furnish(dice, {level(wall), outline, wall, std::max(wall, foot), 55}, dice.count(1, 3), steps);

  if (dice.percent(60)) {
    const double port = dice.size(4, height - 10);
    const Outline shape = dice.percent(50) ? circle(port / 2) : rectangle(port + 4, port, {dice.one_of({0.0, 1.0})});
    const Frame side = front({0, -(is_round ? length : width) / 2, std::ceil(height / 2) + 2});
    steps.push_back({Cut{Extrusion{shape, -wall - (is_round ? 5 : kOverlap), 3}}, {side}});
  }
  return steps;
}

Steps bearing_block(Dice& dice) {
  const double diameter = dice.one_of({8, 10, 12, 15, 16, 19, 22, 26});
  const double radius = diameter / 2 + dice.size(3, 6);
  const double foot = dice.size(4, 10);
  const double centre = foot + dice.size(diameter / 2 + 2, diameter + 2);
  const double ear = dice.size(14, 22);
  const double depth = dice.size(14, 30, 2);
  const Break root{dice.one_of({0, 1, 2}) * 1.0};
  const Break top = dice.percent(65) ? Break{radius} : some_break(dice, 80, 3);
  const Break tip = some_break(dice, 40, 2);
  const double x = radius + ear;
  const Outline outline = polygon({{{-x, 0}},
                                   {{x, 0}},
                                   {{x, foot}, tip},
                                   {{radius, foot}, root},
                                   {{radius, centre + radius}, top},
                                   {{-radius, centre + radius}, top},
                                   {{-radius, foot}, root},
                                   {{-x, foot}, tip}});
  const Frame face = front({0, -depth / 2, centre});
  Steps steps{{Add{Extrusion{outline, -depth / 2, depth / 2}}, {front({})}},
              {bore(diameter, depth + kOverlap), {face}}};
  if (dice.percent(35)) {
    steps.push_back({bore(diameter + 2, dice.size(2, depth / 3)), {face}});
  } else if (const Break mouth = some_break(dice, 50, 1); mouth.size > 0) {
    steps.push_back({Blend{mouth, 0, 0, diameter / 2 + 0.1}, {face, front({0, depth / 2, centre})}});
  }
  if (dice.percent(50)) steps.push_back({bore(dice.size(2, 5, 0.5), radius), {level(centre + radius)}});
  apply(hole(dice, foot, 4.5), circular_pattern(level(foot), radius + ear / 2, 2), steps);
  return steps;
}

}  // namespace trueup::designs
