#include "history/blank.hpp"

namespace trueup::history {
namespace {

std::vector<FaceId> faces_left(const Target& body, const Solid& solid) {
  std::vector<FaceId> faces = body.faces();
  std::erase_if(faces, [&](FaceId face) { return !solid.faces.contains(face); });
  return faces;
}

}  // namespace

void Blank::take_off(const Target& body, std::span<const brep::Chain> chains,
                     const std::function<bool(const brep::Chain&)>& is_wanted) {
  if (std::ranges::none_of(chains, is_wanted)) return;
  brep::Editor editor(solid, std::max(solid.precision.sag, 10 * body.clearance()));
  finishes = take_finishes(editor, body.faces(), is_wanted);
  for (const Finish& finish : finishes) blended.insert(finish.faces.begin(), finish.faces.end());
}

void Blank::prepare(const Target& body, Budget& budget, std::map<FaceId, double> allowances,
                    const std::set<FaceId>& ignored) {
  const std::vector<FaceId> faces = faces_left(body, solid);
  for (const FaceId face : faces)
    if (solid.faces[face].sweep() != nullptr) allowances.try_emplace(face, kSplineAllowance * body.size());
  if (std::ranges::any_of(faces,
                          [&](FaceId face) { return !solid.faces[face].primitive && !allowances.contains(face); }))
    return;
  target.emplace(solid, faces, body.frame(), body.tolerance()).excuse(allowances, ignored);
  peeler.emplace(*target, budget);
}

std::map<FaceId, double> Blank::details(const Target& body, double reach) const {
  std::map<FaceId, double> allowances;
  const std::vector<FaceId> faces = faces_left(body, solid);
  for (const FaceId face : faces) {
    const double width = 2 * body[face].outline.mass().area / std::max(reach, body[face].perimeter);
    const bool is_square =
        std::ranges::any_of(std::array{body.frame().x, body.frame().y, body.frame().z},
                            [&](const Vec3& axis) { return is_cap(body, face, {Frame::about({}, axis)}); });
    if (!solid.faces[face].primitive && solid.faces[face].sweep() == nullptr) allowances[face] = reach;
    if (width < reach && !is_square) allowances[face] = std::min(reach, 1.5 * width + body.clearance());
  }
  for (const brep::Chain& chain : brep::find_chains(solid, faces))
    if (const double need = 0.8 * chain.blends[0].size; need > 0 && need < 2 * reach)
      for (const FaceId face : chain.faces()) allowances[face] = need;
  return allowances;
}

}  // namespace trueup::history
