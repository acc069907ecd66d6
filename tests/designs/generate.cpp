#include "designs/generate.hpp"

#include <fmt/core.h>

#include "designs/families.hpp"
#include "designs/model.hpp"

namespace trueup::designs {
namespace {

constexpr int kFewestFaces = 10;
constexpr int kMostFaces = 100;
constexpr double kNarrowestFace = 0.15;  // Millimetres. Narrower ones come only of features that graze each other.
constexpr double kWidestGap = 2e-3;      // Millimetres. Shelling leaves 1e-3.
constexpr int kMostDraws = 100;

struct Family {
  const char* name;
  Steps (*draw)(Dice&);
};

Family some_family(Dice& dice) {
  return dice.one_of<Family>({{"plate", plate},
                              {"plate", plate},
                              {"plate", plate},
                              {"bracket", bracket},
                              {"enclosure", enclosure},
                              {"bearing-block", bearing_block},
                              {"shaft", shaft},
                              {"flange", flange},
                              {"knob", knob}});
}

Pose some_pose(Dice& dice) {
  return {
      dice.direction(), dice.between(0, kTurn), {dice.between(-50, 50), dice.between(-50, 50), dice.between(-50, 50)}};
}

bool is_like_a_part(const Survey& truth) {
  const int faces = count_of(truth.regions);
  return truth.is_sound() && truth.facts.gap <= kWidestGap && faces >= kFewestFaces && faces <= kMostFaces &&
         std::ranges::all_of(truth.regions, [](const Region& face) {
           return face.width() >= kNarrowestFace && !face.mesh.triangles.empty();
         });
}

}  // namespace

Specimen generate(unsigned seed) {
  Dice dice(seed, Dice::Purpose::design);
  const Family family = some_family(dice);
  const Pose pose = some_pose(dice);
  std::string reason;
  for (int draw = 0; draw < kMostDraws; ++draw) {
    try {
      Specimen specimen{seed, {family.name, family.draw(dice), pose}};
      specimen.solid = model(specimen.design);
      specimen.truth = survey(specimen.solid);
      if (is_like_a_part(specimen.truth)) return specimen;
      reason = "it is not like a part";
    } catch (const Unbuildable& failure) {
      reason = failure.what();
    }
  }
  throw std::runtime_error(fmt::format("seed {} gives no {}: {}", seed, family.name, reason));
}

}  // namespace trueup::designs
