#include "exchange/step/tube_arc.hpp"

#include "brep/outline.hpp"

namespace trueup {

TubeArcs find_tube_arcs(const Solid& solid) {
  constexpr double kMargin = 10 * kDegree;
  TubeArcs arcs;
  for (const FaceId id : solid.faces.ids()) {
    const auto& surface = solid.faces[id].primitive;
    const auto* torus = surface ? std::get_if<Torus>(&*surface) : nullptr;
    if (torus == nullptr || torus->major_radius >= torus->radius) continue;
    const brep::Outline outline(solid, id);
    const auto [lowest, highest] = outline.chart().poles();
    const auto& [low, high] = outline.bounds();
    arcs[id] = {std::max(lowest, low.y - kMargin), std::min(highest, high.y + kMargin), outline.held_poles()};
  }
  return arcs;
}

}  // namespace trueup
