#include "designs/families.hpp"
#include "designs/features.hpp"

namespace trueup::designs {
namespace {

using Profile = std::vector<SketchCorner>;

/// On a cylinder about z, with its x along that.
Frame on_side(double radius, double height) { return Frame::about({0, radius, height}, {0, 1, 0}, {0, 0, 1}); }

/// A stretch of one radius.
struct Journal {
  double radius = 0;
  double low = 0;
  double high = 0;

  double middle() const { return (low + high) / 2; }
  double length() const { return high - low; }
};

std::vector<Journal> some_journals(Dice& dice) {
  std::vector<Journal> journals;
  const int count = dice.count(2, 5);
  const int widest = dice.count(0, count - 1);
  const double largest = dice.size(7, 18, 0.5);
  const double step = dice.size(1.5, std::min(4.0, (largest - 3) / count), 0.5);
  for (int i = 0; i < count; ++i) {
    const double low = journals.empty() ? 0 : journals.back().high;
    journals.push_back({largest - step * std::abs(i - widest), low, low + dice.size(10, 30)});
  }
  if (std::min(journals.front().radius, journals.back().radius) < 3) throw Unbuildable("the shaft is too thin");
  return journals;
}

void add_shoulder(Dice& dice, const Journal& below, const Journal& above, Profile& profile) {
  const double taper = dice.one_of({0, 0, 0, 1, 2});
  const double largest = std::abs(above.radius - below.radius) / 3;
  const Break outer = some_break(dice, taper > 0 ? 0 : 50, largest);
  const Break inner{some_break(dice, 45, largest).size};
  const bool widens = above.radius > below.radius;
  profile.push_back({{below.radius, below.high - taper}, widens ? inner : outer});
  profile.push_back({{above.radius, above.low + taper}, widens ? outer : inner});
}

/// Square, round or a V.
void add_groove(Dice& dice, const Journal& journal, double widest, double deepest, Profile& profile) {
  const double half = dice.size(1, widest, 0.5) / 2;
  const double depth = dice.size(0.5, deepest, 0.5);
  const int kind = dice.count(1, 3);
  const double floor = kind == 1 ? half / 2 : half;
  const Break round{kind == 2 && depth >= half ? half : 0};
  const double middle = journal.middle();
  profile.insert(profile.end(), {{{journal.radius, middle - half}},
                                 {{journal.radius - depth, middle - floor}, round},
                                 {{journal.radius - depth, middle + floor}, round},
                                 {{journal.radius, middle + half}}});
}

/// A keyway, a cross hole, or one or two flats.
Step milled(Dice& dice, const Journal& journal) {
  const Frame side = on_side(journal.radius, journal.middle());
  const double length = journal.length() - 5;
  const double width = dice.size(2, std::min(0.7 * journal.radius, length - 2));
  const int kind = dice.count(1, 3);
  if (kind == 1) return {Cut{Extrusion{slot(length, width), -dice.size(1, width / 2, 0.5), kOverlap}}, {side}};
  if (kind == 2) return {bore(width, 2 * journal.radius + kOverlap), {side}};
  const Outline across = rectangle(length, 2 * journal.radius);
  Step flats{Cut{Extrusion{across, -dice.size(0.5, journal.radius / 4, 0.5), kOverlap}}, {side}};
  if (dice.percent(50)) flats.places.push_back(Frame::about({0, -journal.radius, journal.middle()}, -side.z, side.x));
  return flats;
}

/// A knob's top, from its rim to the axis.
Outline domed_profile(double radius, double height, double dome) {
  const double sweep = std::asin(radius / dome);
  const Vec2 centre{0, height - dome * std::cos(sweep)};
  return {{{0, 0}}, {{radius, 0}}, {{radius, height}, centre, sweep}, {{0, centre.y + dome}}};
}

}  // namespace

Steps shaft(Dice& dice) {
  const std::vector<Journal> journals = some_journals(dice);
  const Journal& last = journals.back();
  const Break ends = some_break(dice, 85, 1);
  Profile profile{{{0, 0}}, {{journals.front().radius, 0}, ends}};
  Steps cuts;
  for (size_t i = 0; i < journals.size(); ++i) {
    if (i > 0) add_shoulder(dice, journals[i - 1], journals[i], profile);
    if (dice.percent(30)) {
      add_groove(dice, journals[i], 3, 1.5, profile);
    } else if (dice.percent(55)) {
      cuts.push_back(milled(dice, journals[i]));
    }
  }
  const bool ball_end = last.radius < last.length() / 2 - 2 && dice.percent(25);
  profile.push_back({{last.radius, last.high}, ball_end ? Break{last.radius} : ends});
  profile.push_back({{0, last.high}});
  Steps steps{{Add{Revolution{polygon(profile)}}}};
  steps.insert(steps.end(), cuts.begin(), cuts.end());
  if (!ball_end && dice.percent(60)) {
    const double width = dice.size(2, last.radius, 0.5);
    const Cut socket{Extrusion{hexagon(width), -dice.size(2, 5), kOverlap}};
    steps.push_back({dice.percent(40) ? socket : bore(width, last.high + kOverlap), {level(last.high)}});
  }
  return steps;
}

Steps flange(Dice& dice) {
  const double inner = dice.one_of({5, 6, 8, 10, 12, 16, 20, 25, 30}) / 2.0;
  const double hub = inner + dice.size(4, 8);
  const double collapsible = dice.size(16, 30);
  const Journal disc{hub + collapsible, 0, dice.size(4, 14)};
  const double top = disc.high + dice.size(8, 20);
  const Break mouth = some_break(dice, 50, 1);
  const Break rim = some_break(dice, 55, 1);
  const Break root{dice.one_of({0, 1, 2, 3}) * 1.0};
  Profile profile{{{inner, 0}, mouth}, {{disc.radius, 0}, rim}};
  if (disc.high >= 7 && dice.percent(60)) add_groove(dice, disc, disc.high - 3, 2.5, profile);
  profile.insert(profile.end(), {{{disc.radius, disc.high}, rim},
                                 {{hub + dice.one_of({0, 0, 1}), disc.high}, root},
                                 {{hub, top}, some_break(dice, 50, 1.5)},
                                 {{inner, top}, mouth}});
  Steps steps{{Add{Revolution{polygon(profile)}}}};
  const Feature bolt = hole(dice, disc.high, collapsible / 4);
  apply(bolt, circular_pattern(level(disc.high), hub + collapsible / 2, dice.one_of({3, 4, 4, 5, 6, 6, 8, 12})), steps);
  if (dice.percent(40)) {
    const double depth = dice.one_of({1.5, 2.0});
    const Outline key = rectangle(2 * depth, dice.size(2, inner * 0.7));
    steps.push_back({Cut{Extrusion{key, -kOverlap, top + kOverlap}}, circular_pattern(level(0), inner, 1)});
  }
  if (dice.percent(40)) steps.push_back({bore(dice.one_of({2.5, 3.0}), hub + 1), {on_side(hub + 1, top - 3.5)}});
  return steps;
}

Steps knob(Dice& dice) {
  const double radius = dice.size(10, 25);
  const double height = dice.size(10, 20);
  const Outline profile = dice.percent(40)
                              ? domed_profile(radius, height, dice.size(1.2 * radius + 3, 3 * radius, 5))
                              : polygon({{{0, 0}},
                                         {{radius, 0}},
                                         {{radius - dice.one_of({0, 0, 1, 2}), height}, some_break(dice, 85, 4)},
                                         {{0, height}}});
  const Journal neck{dice.size(5, radius - 5), -dice.size(3, 12), kOverlap};
  Steps steps{{Add{Revolution{profile}}}, {Add{Extrusion{circle(neck.radius), neck.low, neck.high}}}};
  if (dice.percent(40)) steps.push_back({Blend{{dice.one_of({0.5, 1.0})}, 0, 0, neck.radius + 0.1}});

  const int flutes = dice.one_of({3, 5, 6, 7, 8, 10, 12});
  const double flute = dice.size(2, 2 * radius / flutes, 0.5);
  const double bite = dice.size(1, std::min(flute, 3.0), 0.5);
  steps.push_back({Cut{Extrusion{circle(flute), -kOverlap, height + radius}},
                   circular_pattern(level(0), radius + flute - bite, flutes)});

  const double spindle = dice.one_of({4.0, 5.0, 6.0, 6.35});
  const Outline socket = dice.one_of({circle(spindle / 2), flatted_circle(spindle / 2, spindle / 4), hexagon(spindle)});
  steps.push_back({Cut{Extrusion{socket, neck.low - kOverlap, dice.size(2, height - 3)}}});
  return steps;
}

}  // namespace trueup::designs
