#include <set>

#include "intent/positions.hpp"
#include "solve/equations.hpp"

namespace trueup::intent {
namespace {

/// Faces count as touching below the first angle in any case, and never above the second.
constexpr double kSurelyTangent = 0.2 * kDegree;
constexpr double kNeverTangent = 15 * kDegree;

double least_radius(const solve::Element& a, const solve::Element& b, double size) {
  return std::min(a.radius > 0 ? a.radius : size, b.radius > 0 ? b.radius : size);
}

}  // namespace

void propose_tangencies(Design& design, Proposals& proposals) {
  const solve::Model& model = design.model;
  const SurfaceMesh& mesh = design.part.mesh;
  std::set<std::pair<int, int>> seen;
  for (const Edge& edge : design.part.edges) {
    const int a = std::min(design.face_at(edge.left), design.face_at(edge.right));
    const int b = std::max(design.face_at(edge.left), design.face_at(edge.right));
    if (a == kNone || a == b || (model[a].is(solve::ElementType::plane) && model[b].is(solve::ElementType::plane)))
      continue;
    // Surfaces that overlap by the slack meet at about this angle.
    const double slack = design.faces[a].slack + design.faces[b].slack;
    const double limit = std::clamp(2 * std::sqrt(slack / least_radius(model[a], model[b], model.size())),
                                    kSurelyTangent, kNeverTangent);
    const auto point = [&](size_t i) { return mesh.vertices[mesh.from(design.part.half_edges_of(edge)[i])]; };
    const auto touch_at = [&](const Vec3& p) {
      return norm(cross(offset_from(primitive_of(model[a]), p).normal,
                        offset_from(primitive_of(model[b]), p).normal)) <= limit;
    };
    const Vec3 middle = point(design.part.half_edges_of(edge).size() / 2);
    if (!touch_at(middle) || !touch_at(point(0)) ||
        !touch_at(mesh.vertices[mesh.to(design.part.half_edges_of(edge).back())]) || !seen.insert({a, b}).second)
      continue;
    Link link{tangent(model, a, b, middle), {a, b}};
    // Surfaces that touch along an edge have a closed form.
    if (link.constraint.back().terms[0].quantity == solve::Quantity::clearance) continue;
    link.gap = violation(model, link.constraint);
    proposals.push_back({RegularityType::tangent, {std::move(link)}});
  }
}

}  // namespace trueup::intent
