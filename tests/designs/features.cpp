#include "designs/features.hpp"

namespace trueup::designs {
namespace {

/// From the rim down; the rest of the profile is on the axis.
Cut turned_cut(std::vector<SketchCorner> wall, double tip) {
  wall.push_back({{0, tip}});
  wall.push_back({{0, kOverlap}});
  return {Revolution{polygon(wall)}};
}

Feature blind_hole(Dice& dice, double radius, double thickness) {
  constexpr double kHalfPointAngle = 59 * kDegree;
  const double point = radius / std::tan(kHalfPointAngle);
  const double depth = dice.size(1, thickness - 1, 0.5);
  if (dice.percent(40) || depth + point > thickness - 0.5) return {{{bore(2 * radius, depth)}}, radius};
  return {{{turned_cut({{{radius, kOverlap}}, {{radius, -depth}}}, -depth - point)}}, radius};
}

Feature countersunk_hole(Dice& dice, double radius, double thickness) {
  const double slope = std::tan(dice.one_of({90, 90, 90, 82, 120}) * kDegree / 2);
  const double width = dice.size(0.5, std::min(radius, thickness / 2), 0.25);
  const double end = -thickness - kOverlap;
  const Cut cut =
      turned_cut({{{radius + width + kOverlap * slope, kOverlap}}, {{radius, -width / slope}}, {{radius, end}}}, end);
  return {{{cut}}, radius + width + kOverlap * slope};
}

Feature dimple(Dice& dice, double thickness) {
  const double radius = dice.size(3, 8);
  const double depth = dice.size(0.5, std::min(radius, thickness) / 2, 0.5);
  const double sweep = std::acos((radius - depth - kOverlap) / radius);
  const double reach = radius * std::sin(sweep);
  const Outline cap{{{0, -depth}, {0, radius - depth}, sweep}, {{reach, kOverlap}}, {{0, kOverlap}}};
  return {{{Cut{Revolution{cap}}}}, reach};
}

double some_draft(Dice& dice, int chance) { return dice.percent(chance) ? dice.one_of({1, 2, 3, 5, 10}) * kDegree : 0; }

}  // namespace

Break some_break(Dice& dice, int chance, double largest) {
  if (!dice.percent(chance)) return {};
  return {dice.size(0.5, largest, 0.5), dice.percent(40)};
}

Cut bore(double diameter, double depth) { return {Extrusion{circle(diameter / 2), -depth, kOverlap}}; }

Feature hole(Dice& dice, double thickness, double widest) {
  const double wanted = dice.one_of({2.0, 2.5, 3.0, 3.2, 3.4, 4.0, 4.2, 4.5, 5.0, 5.5, 6.0, 6.6, 8.0, 9.0, 10.0});
  const double diameter = wanted <= widest ? wanted : dice.size(2, widest, 0.5);
  const Step through{bore(diameter, thickness + kOverlap)};
  const int kind = dice.count(1, 10);
  if (kind <= 2) return countersunk_hole(dice, diameter / 2, thickness);
  if (kind <= 5 || thickness < 3) return {{through}, diameter / 2};
  if (kind <= 7) return blind_hole(dice, diameter / 2, thickness);
  const double head = dice.size(1.6 * diameter, 2 * diameter, 0.5);
  const double depth = dice.size(1, std::min(diameter, thickness - 1.5), 0.5);
  if (kind <= 9) return {{through, {bore(head, depth)}}, head / 2};
  return {{through, {Cut{Extrusion{hexagon(head), -depth, kOverlap}}}}, head / std::numbers::sqrt3};
}

Feature pocket(Dice& dice, double thickness, double longest) {
  if (thickness >= 3 && dice.percent(12)) return dimple(dice, thickness);
  const double length = dice.size(8, longest);
  const double width = dice.size(4, length - 3);
  const double corner = dice.percent(75) ? dice.size(1, width / 2 - 1, 0.5) : 0;
  const bool is_slot = dice.percent(35);
  const Outline outline = is_slot ? slot(length, width) : rectangle(length, width, {corner});
  const double reach = (is_slot ? length : std::hypot(length, width)) / 2;
  if (thickness < 3 || dice.percent(35)) return {{{Cut{Extrusion{outline, -thickness - kOverlap, kOverlap}}}}, reach};
  const double depth = dice.size(1.5, thickness - 1, 0.5);
  Feature recess{{{Cut{Extrusion{outline, -depth, kOverlap, -some_draft(dice, 15)}}}}, reach};
  if (dice.percent(30)) recess.steps.push_back({Blend{{dice.size(0.5, corner - 1, 0.5)}, -depth, -depth, reach + 0.1}});
  return recess;
}

Feature boss(Dice& dice, double widest) {
  const double width = dice.size(5, widest);
  const double height = dice.size(3, 12);
  const double length = dice.percent(70) ? width : width + dice.size(3, 10);
  const Outline outline = length == width    ? circle(width / 2)
                          : dice.percent(50) ? slot(length, width)
                                             : rectangle(length, width, {dice.one_of({0.0, 2.0})});
  const double reach = (length == width ? width : std::hypot(length, width)) / 2 + 0.1;
  Feature feature{{{Add{Extrusion{outline, -kOverlap, height, some_draft(dice, 20) / 2}}}}, reach};
  if (const Break top = some_break(dice, 25, 1); top.size > 0)
    feature.steps.push_back({Blend{top, height, height, reach}});
  if (dice.percent(30)) {
    const double foot = dice.size(0.5, 1.5, 0.5);
    feature.steps.push_back({Blend{{foot}, 0, 0, reach}});
    feature.reach += foot;
  }
  if (dice.percent(65)) {
    const double diameter = dice.size(2, width / 2, 0.5);
    feature.steps.push_back({Cut{Extrusion{circle(diameter / 2), dice.size(0.5, height / 2, 0.5), height + kOverlap}}});
  }
  return feature;
}

std::vector<Frame> circular_pattern(const Frame& face, double radius, int count) {
  std::vector<Frame> places;
  for (int i = 0; i < count; ++i) {
    const Vec3 outward = face.radial(kTurn * i / count);
    places.push_back(Frame::about(face.origin + radius * outward, face.z, outward));
  }
  return places;
}

void apply(const Feature& feature, const std::vector<Frame>& places, Steps& steps) {
  for (const Step& step : feature.steps) steps.push_back({step.operation, places});
}

}  // namespace trueup::designs
