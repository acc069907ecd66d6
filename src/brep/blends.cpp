#include "brep/blends.hpp"

#include <map>

#include "brep/chart.hpp"
#include "brep/edge_curves.hpp"
#include "geometry/disjoint_sets.hpp"

namespace trueup::brep {
namespace {

/// Fitted faces that were meant to be tangent meet at less than this.
constexpr double kSmooth = 4 * kDegree;
constexpr double kWidestFillet = 172 * kDegree;
constexpr double kLeastBevel = 10 * kDegree;
constexpr double kMostBevel = 75 * kDegree;
/// Sizes within this share are one.
constexpr double kSameSize = 0.02;

Vec3 normal_at(const Solid& solid, FaceId id, const Vec3& point) {
  if (const Face& face = solid.faces[id]; face.primitive)
    return (face.reversed ? -1 : 1) * offset_from(*face.primitive, point).normal;
  const Chart chart(solid, id);
  const Chart::Jet jet = chart.jet(chart.locate(point).uv);
  return normalized(cross(jet.du, jet.dv));
}

/// The middle of a face's coedge, and how the face across it lies there.
struct Contact {
  Coedge coedge;
  Vec3 point;
  Vec3 along;
  Vec3 normal;
  double bend = 0;  ///< From the face's own normal to that; positive at a convex edge.
};

std::vector<Contact> contacts_of(const Solid& solid, FaceId face) {
  std::vector<Contact> contacts;
  for (const Loop& loop : solid.faces[face].loops)
    for (const Coedge& coedge : loop) {
      const FaceId other = solid.face_of(coedge.twin());
      if (!other) return {};
      const Curve& curve = solid.edges[coedge.edge].curve;
      const Vec3 point = curve.at_share(0.5);
      const Vec3 along = (coedge.forward ? 1 : -1) * normalized(curve.slope((curve.first + curve.last) / 2));
      const Vec3 own = normal_at(solid, face, point);
      const Vec3 normal = normal_at(solid, other, point);
      contacts.push_back(
          {coedge, point, along, normal, std::copysign(angle_between(own, normal), dot(cross(own, normal), along))});
    }
  return contacts;
}

/// The way along a blend that lies on a cylinder, or that turns about an axis.
Vec3 run_at(const Primitive& surface, const Vec3& point) {
  const Axis axis = *axis_of(surface);
  return std::holds_alternative<Cylinder>(surface) ? axis.direction
                                                   : normalized(cross(axis.direction, point - axis.origin));
}

/// As it would be at the same angle about a surface's axis as `to`.
Contact brought_beside(const Primitive& surface, Contact contact, const Contact& to) {
  if (is_plane(surface) || std::holds_alternative<Cylinder>(surface)) return contact;
  const Axis axis = *axis_of(surface);
  const Vec3 from = run_at(surface, contact.point);
  const Vec3 onto = run_at(surface, to.point);
  const double angle = std::atan2(dot(cross(from, onto), axis.direction), dot(from, onto));
  contact.point = axis.origin + rotated(contact.point - axis.origin, axis.direction, angle);
  contact.normal = rotated(contact.normal, axis.direction, angle);
  return contact;
}

template <class Run, class Test>
std::array<std::vector<Contact>, 2> sides_among(std::span<const Contact> contacts, const Run& run, const Test& counts) {
  std::array<std::vector<Contact>, 2> sides;
  for (const Contact& contact : contacts)
    if (const double along = dot(contact.along, run(contact.point));
        std::abs(along) > std::cos(kSmooth) && counts(contact))
      sides[along > 0 ? 0 : 1].push_back(contact);
  return sides;
}

Blend blend_along(FaceId face, bool is_chamfer, double size, const std::array<std::vector<Contact>, 2>& sides) {
  Blend blend{face, is_chamfer, size};
  for (const int side : {0, 1})
    for (const Contact& contact : sides[side]) blend.sides[side].push_back(contact.coedge);
  return blend;
}

bool is_smooth(const Contact& contact) { return std::abs(contact.bend) < kSmooth; }

std::optional<Blend> round_fillet(const Solid& solid, FaceId face, std::span<const Contact> contacts) {
  const Primitive& surface = *solid.faces[face].primitive;
  const auto sides = sides_among(
      contacts, [&](const Vec3& point) { return run_at(surface, point); }, is_smooth);
  const auto* torus = std::get_if<Torus>(&surface);
  // A ball that rolls round a sharp edge touches that in one point.
  const bool has_horn = torus != nullptr && std::abs(torus->major_radius / torus->radius - 1) < kSameSize;
  if (sides[0].empty() || sides[1].empty())
    return has_horn && sides[0].size() + sides[1].size() == 1
               ? std::optional(blend_along(face, false, torus->radius, sides))
               : std::nullopt;
  const Contact& one = sides[0][0];
  const Contact other = brought_beside(surface, sides[1][0], one);
  const Vec3 inwards = cross(one.normal, one.along);
  if (angle_between(one.normal, other.normal) > kWidestFillet || dot(other.point - one.point, inwards) < 0)
    return std::nullopt;
  return blend_along(face, false, radius_of(surface), sides);
}

/// Of the ball that touches both supports, if it is the same all along two edges.
std::optional<double> rolling_radius(const Solid& solid, const Contact& one, const Contact& other) {
  constexpr int kSteps = 48;
  const Curve& rail = solid.edges[one.coedge.edge].curve;
  const Curve& across = solid.edges[other.coedge.edge].curve;
  std::vector<double> radii;
  for (const double share : {0.3, 0.5, 0.7}) {
    const Vec3 point = rail.at_share(share);
    const Vec3 normal = normal_at(solid, solid.face_of(one.coedge.twin()), point);
    std::pair<double, double> best{INFINITY, 0};
    for (int i = 0; i <= kSteps; ++i) {
      const Vec3 chord = across.at_share(1.0 * i / kSteps) - point;
      const Vec3 turn = normal_at(solid, solid.face_of(other.coedge.twin()), point + chord) - normal;
      const double radius = dot(chord, turn) / dot(turn, turn);
      best = std::min(best, {norm(chord - radius * turn) / norm(chord), std::abs(radius)});
    }
    if (!(best.first < 0.25)) return std::nullopt;
    radii.push_back(best.second);
  }
  const auto [least, most] = std::ranges::minmax(radii);
  return most - least < 2 * kSameSize * most ? std::optional(quantile(radii, 0.5)) : std::nullopt;
}

std::optional<Blend> free_fillet(const Solid& solid, FaceId face, std::span<const Contact> contacts) {
  constexpr size_t kMostEdges = 8;
  std::optional<Blend> best;
  for (size_t a = 0; a < contacts.size() && contacts.size() <= kMostEdges; ++a)
    for (size_t b = 0; b < a; ++b) {
      const auto is_rail = [&](const Contact& one) {
        return std::abs(one.bend) < 3 * kSmooth && solid.faces[solid.face_of(one.coedge.twin())].primitive;
      };
      if (!is_rail(contacts[a]) || !is_rail(contacts[b])) continue;
      if (const auto radius = rolling_radius(solid, contacts[a], contacts[b]);
          radius && (!best || *radius < best->size))
        best = blend_along(face, false, *radius, {{{contacts[a]}, {contacts[b]}}});
    }
  return best;
}

/// With the width of the face across its sides.
std::optional<std::pair<double, Blend>> chamfer_along(const Solid& solid, FaceId face,
                                                      std::array<std::vector<Contact>, 2> sides) {
  if (sides[0].empty() || sides[1].empty()) return std::nullopt;
  const Contact& one = sides[0][0];
  const Contact other = brought_beside(*solid.faces[face].primitive, sides[1][0], one);
  if (one.bend * other.bend < 0 || std::abs(one.bend + other.bend) > 2 * kMostBevel) return std::nullopt;
  const double width = norm(reject(other.point - one.point, one.along));
  const bool is_even = std::abs(one.bend - other.bend) * width < 4 * solid.precision.loose;
  return std::pair(width, blend_along(face, true, is_even ? width / (2 * std::cos(one.bend)) : 0, sides));
}

std::optional<Blend> chamfer(const Solid& solid, FaceId face, std::span<const Contact> contacts) {
  const auto leans = [](const Contact& one) {
    return std::abs(one.bend) > kLeastBevel && std::abs(one.bend) < kMostBevel;
  };
  std::optional<std::pair<double, Blend>> best;
  if (const Primitive& surface = *solid.faces[face].primitive; !is_plane(surface))
    best = chamfer_along(solid, face,
                         sides_among(
                             contacts, [&](const Vec3& point) { return run_at(surface, point); }, leans));
  for (const Contact& lead : solid.faces[face].is_flat() ? contacts : std::span<const Contact>{}) {
    const auto is_side = [&](const Contact& one) { return leans(one) && solid.edges[one.coedge.edge].curve.is_line(); };
    if (!is_side(lead)) continue;
    const auto found = chamfer_along(solid, face,
                                     sides_among(
                                         contacts, [&](const Vec3&) { return lead.along; }, is_side));
    const auto rank = [](const auto& one) { return std::pair(one->second.size == 0, one->first); };
    if (found && (!best || rank(found) < rank(best))) best = found;
  }
  return best ? std::optional(best->second) : std::nullopt;
}

bool are_alike(const Blend& a, const Blend& b) {
  return a.is_chamfer == b.is_chamfer && std::abs(a.size - b.size) <= kSameSize * a.size;
}

/// Whether a face fills the corner where some of a chain's blends end.
bool is_patch_of(const Solid& solid, const Chain& chain, FaceId face) {
  const std::vector<EdgeId> edges = solid.edges_of(face);
  const auto ends = std::ranges::count_if(edges, [&](EdgeId edge) {
    return std::ranges::any_of(chain.blends, [&](const Blend& blend) {
      return solid.edges[edge].bounds(blend.face) && !blend.runs_along(edge);
    });
  });
  const auto& surface = solid.faces[face].primitive;
  const bool is_ball = surface && std::holds_alternative<Sphere>(*surface) &&
                       are_alike(chain.blends[0], {face, false, radius_of(*surface)});
  return ends == count_of(edges) || (ends > 0 && is_ball) || (!surface && ends >= 2 && edges.size() <= 4);
}

}  // namespace

bool Blend::runs_along(EdgeId edge) const {
  return std::ranges::count(sides[0], edge, &Coedge::edge) + std::ranges::count(sides[1], edge, &Coedge::edge) > 0;
}

std::optional<Blend> blend_of(const Solid& solid, FaceId face) {
  const auto& surface = solid.faces[face].primitive;
  if (solid.faces[face].is_facet || (surface && std::holds_alternative<Sphere>(*surface))) return std::nullopt;
  const std::vector<Contact> contacts = contacts_of(solid, face);
  if (!surface) return free_fillet(solid, face, contacts);
  const bool is_straight = is_plane(*surface) || std::holds_alternative<Cone>(*surface);
  return is_straight ? chamfer(solid, face, contacts) : round_fillet(solid, face, contacts);
}

std::vector<FaceId> Chain::faces() const {
  std::vector<FaceId> all = patches;
  for (const Blend& blend : blends) all.push_back(blend.face);
  std::ranges::sort(all);
  return all;
}

std::vector<Chain> find_chains(const Solid& solid, std::span<const FaceId> faces) {
  std::map<FaceId, Blend> blends;
  for (const FaceId face : faces)
    if (auto blend = blend_of(solid, face)) blends.emplace(face, std::move(*blend));
  DisjointSets sets(solid.faces.size());
  for (const auto& [face, blend] : blends)
    for (const EdgeId edge : solid.edges_of(face)) {
      if (blend.runs_along(edge)) continue;
      const FaceId other = solid.edges[edge].other_than(face);
      if (const auto next = blends.find(other); next != blends.end()) {
        if (!next->second.runs_along(edge) && are_alike(blend, next->second)) sets.join(face.index, other.index);
      } else if (const std::vector<FaceId> round = solid.neighbours_of(other); round.size() <= 4) {
        // Blends also meet across a corner's patch.
        Chain corner;
        for (const FaceId third : round)
          if (blends.contains(third) && are_alike(blend, blends.at(third))) corner.blends.push_back(blends.at(third));
        for (const Blend& third : is_patch_of(solid, corner, other) ? corner.blends : std::vector<Blend>{})
          sets.join(face.index, third.face.index);
      }
    }
  std::map<int, Chain> by_lead;
  for (const auto& [face, blend] : blends) by_lead[sets.find(face.index)].blends.push_back(blend);
  std::vector<Chain> chains;
  for (auto& [lead, chain] : by_lead) {
    // An analytic face knows its size best.
    std::ranges::stable_partition(chain.blends,
                                  [&](const Blend& one) { return solid.faces[one.face].primitive.has_value(); });
    for (const Blend& blend : chain.blends)
      for (const FaceId other : solid.neighbours_of(blend.face))
        if (!blends.contains(other) && is_patch_of(solid, chain, other)) chain.patches.push_back(other);
    sort_unique(chain.patches);
    chains.push_back(std::move(chain));
  }
  std::ranges::stable_sort(chains, {}, [](const Chain& chain) { return chain.blends[0].size; });
  return chains;
}

bool rests_on(const Solid& solid, const Chain& chain, const Chain& other) {
  const std::vector<FaceId> faces = other.faces();
  for (const Blend& blend : chain.blends)
    for (const std::vector<Coedge>& side : blend.sides)
      for (const Coedge& coedge : side)
        if (std::ranges::binary_search(faces, solid.face_of(coedge.twin()))) return true;
  return false;
}

}  // namespace trueup::brep
