#include "brep/operations.hpp"

#include "brep/edge_curves.hpp"
#include "brep/recompute.hpp"
#include "brep/topology.hpp"
#include "geometry/carry.hpp"

namespace trueup::brep {
namespace {

/// Coedges with no face on their side yet, in order.
using Opening = std::vector<Coedge>;

Opening opening_from(const Change& change, const Coedge& first) {
  const Solid& solid = change.solid();
  Opening opening{first};
  for (;;) {
    const CornerId end = solid.end_of(opening.back());
    std::vector<Coedge> onward;
    for (const EdgeId id : change.edges_at(end))
      for (const Coedge coedge : {Coedge{id, true}, Coedge{id, false}})
        if (solid.start_of(coedge) == end && !solid.face_of(coedge)) onward.push_back(coedge);
    if (onward.size() != 1 || count_of(opening) > solid.edges.size()) return {};
    if (onward[0] == first) return opening;
    opening.push_back(onward[0]);
  }
}

/// The face that lies all round an opening, if one does.
FaceId only_face_at(const Solid& solid, const Opening& opening) {
  const FaceId face = solid.face_of(opening[0].twin());
  return std::ranges::all_of(opening, [&](const Coedge& coedge) { return solid.face_of(coedge.twin()) == face; })
             ? face
             : FaceId{};
}

/// Draws an opening together into one corner, which `recompute` then splits as the surfaces demand.
void draw_together(Change& change, const Opening& opening) {
  const Solid& solid = change.solid();
  Vec3 centre;
  for (const Coedge& coedge : opening) centre += solid.corners[solid.start_of(coedge)].position / count_of(opening);
  CornerId corner;
  for (const Coedge& coedge : opening) corner = contract_edge(change, coedge.edge);
  if (!solid.corners.contains(corner)) return;
  change.edit(corner).position = centre;
  dissolve_corner(change, corner);
}

/// Extends the one face round an opening to the edges of another.
bool reach_across(Change& change, const Opening& from, const Opening& to) {
  const Solid& solid = change.solid();
  const FaceId face = only_face_at(solid, from);
  if (!face) return false;
  draw_together(change, from);
  const FaceId other = only_face_at(solid, to);
  const bool is_one = other && are_on_one_surface(solid, face, other);
  for (const Coedge& coedge : change.edit(face).loops.emplace_back(to)) {
    side_of(change, coedge) = face;
    change.edit(coedge.edge).convexity = Convexity::convex;
    change.edit(solid.start_of(coedge));
  }
  if (is_one) unite_faces(change, std::min(face, other), std::max(face, other));
  return true;
}

std::vector<Opening> erase_faces(Change& change, std::span<const FaceId> faces) {
  const Solid& solid = change.solid();
  std::vector<Coedge> sides;
  for (const FaceId face : faces) {
    for (const Loop& loop : solid.faces[face].loops) sides.insert(sides.end(), loop.begin(), loop.end());
    change.erase(face);
  }
  for (const Coedge& side : sides) side_of(change, side) = {};
  for (const Coedge& side : sides)
    if (!solid.face_of(side.twin())) change.erase(side.edge);
  std::vector<Opening> openings;
  for (const Coedge& side : sides) {
    const auto has_it = [&](const Opening& opening) { return std::ranges::count(opening, side) > 0; };
    if (change.edges_at(solid.start_of(side)).empty()) change.erase(solid.start_of(side));
    if (solid.edges.contains(side.edge) && std::ranges::none_of(openings, has_it) &&
        openings.emplace_back(opening_from(change, side)).empty())
      return {};
  }
  return openings;
}

/// Two openings may be a hole's mouths or a ring's sides. The check tells which.
enum class Healing : std::uint8_t { each_alone, first_reaches, second_reaches };

bool heal(Change& change, const std::vector<Opening>& openings, Healing way) {
  if (openings.empty()) return false;
  if (way == Healing::each_alone) {
    for (const Opening& opening : openings) draw_together(change, opening);
  } else {
    const int from = way == Healing::first_reaches ? 0 : 1;
    if (openings.size() != 2 || !reach_across(change, openings[from], openings[1 - from])) return false;
  }
  return recompute(change);
}

/// Whether a face of two edges has no width.
bool is_sliver(const Solid& solid, FaceId face, double width) {
  const std::vector<EdgeId> edges = solid.edges_of(face);
  if (edges.size() != 2) return false;
  const Curve& other = solid.edges[edges[1]].curve;
  return std::isfinite(Trace(other).distance(other, solid.edges[edges[0]].curve.at_share(0.5), width));
}

}  // namespace

Operation move_surface(FaceId face, const Primitive& surface) {
  return [=](Change& change) {
    const Solid& solid = change.solid();
    const std::optional<Primitive> old = solid.faces[face].primitive;
    if (!old || old->index() != surface.index()) return false;
    change.set_surface(face, surface);
    for (const Loop& loop : solid.faces[face].loops)
      for (const Coedge& coedge : loop) {
        std::vector<Vec3> points = sample_edge(solid.edges[coedge.edge]);
        for (Vec3& point : points) point = carried(*old, surface, point);
        change.edit(solid.start_of(coedge)).position = coedge.forward ? points.front() : points.back();
        Edge& edge = change.edit(coedge.edge);
        edge.curve = edge.curve.is_line() ? Curve::segment(points.front(), points.back()) : guide_through(points);
      }
    return recompute(change);
  };
}

Operation square_off(FaceId face) {
  return [=](Change& change) {
    const Solid& solid = change.solid();
    const auto& surface = solid.faces[face].primitive;
    if (!surface || !std::holds_alternative<Cylinder>(*surface)) return false;
    const Cylinder round = std::get<Cylinder>(*surface);
    Vec3 out;
    for (const Coedge& coedge : solid.faces[face].loops[0])
      if (const Edge& edge = solid.edges[coedge.edge]; edge.convexity == Convexity::tangent && edge.curve.is_line())
        out += normalized(
            cross(offset_from(round, edge.curve.at_share(0.5)).normal, solid.departure_of(coedge).direction));
    if (norm(out) < 1.99) return false;
    const double sense = solid.faces[face].reversed ? -1 : 1;
    const Plane flat{round.origin + sense * round.radius * normalized(out), normalized(out)};
    change.set_surface(face, flat);
    change.edit(face).reversed = false;
    for (const Loop& loop : solid.faces[face].loops)
      for (const Coedge& coedge : loop) {
        std::vector<Vec3> points = sample_edge(solid.edges[coedge.edge]);
        for (Vec3& point : points) point = projected(flat, point);
        change.edit(solid.start_of(coedge)).position = coedge.forward ? points.front() : points.back();
        change.edit(coedge.edge).curve = guide_through(points);
        change.edit(coedge.edge).convexity = Convexity::convex;
      }
    return recompute(change);
  };
}

Operation close_opening(EdgeId border) {
  return [=](Change& change) {
    const Opening opening = change.solid().edges[border].right ? Opening{} : opening_from(change, {border, false});
    return !opening.empty() && heal(change, {opening}, Healing::each_alone);
  };
}

bool remove_faces(Editor& editor, std::vector<FaceId> faces) {
  sort_unique(faces);
  return std::ranges::any_of(
      std::array{Healing::each_alone, Healing::first_reaches, Healing::second_reaches}, [&](Healing way) {
        return editor.attempt([&](Change& change) { return heal(change, erase_faces(change, faces), way); });
      });
}

Operation merge_faces(FaceId kept, FaceId lost) {
  return [=](Change& change) {
    const Solid& solid = change.solid();
    if (kept == lost || !std::ranges::binary_search(solid.neighbours_of(kept), lost) ||
        !are_on_one_surface(solid, kept, lost))
      return false;
    unite_faces(change, kept, lost);
    recompute_edges(change);
    return true;
  };
}

Operation collapse_edge(EdgeId edge) {
  return [=](Change& change) {
    const Solid& solid = change.solid();
    const Edge old = solid.edges[edge];
    const double length = norm(old.curve.at_share(0.5) - old.curve.at(old.curve.first)) * 2;
    const CornerId corner = contract_edge(change, edge);
    for (const FaceId face : {old.left, old.right}) {
      if (!solid.faces.contains(face)) continue;
      if (is_sliver(solid, face, length + solid.precision.noise)) zip_face(change, face);
      if (solid.faces.contains(face) && solid.faces[face].loops.empty()) change.erase(face);
    }
    if (solid.corners.contains(corner)) {
      // Surfaces that graze each other may meet anywhere.
      const Vec3 middle = solid.corners[corner].position;
      if (const Vec3 point = meeting_at(change, corner, middle).point; norm(point - middle) <= length)
        change.edit(corner).position = point;
    }
    recompute_edges(change);
    return true;
  };
}

Operation split_corner(CornerId corner, FaceId a, FaceId b) {
  return [=](Change& change) {
    const Solid& solid = change.solid();
    const std::vector<Coedge> fan = fan_at(change, corner);
    const auto place = [&](FaceId face) {
      return static_cast<int>(std::ranges::find(fan, face, [&](const Coedge& one) { return solid.face_of(one); }) -
                              fan.begin());
    };
    const int apart = std::abs(place(a) - place(b));
    if (std::max(place(a), place(b)) == count_of(fan) || apart < 2 || apart > count_of(fan) - 2) return false;
    const Vec3 start = solid.corners[corner].position;
    for (const CornerId end : {detach_from_fan(change, fan, place(a), place(b), start), corner})
      change.edit(end).position = meeting_at(change, end, start).point;
    recompute_edges(change);
    return true;
  };
}

}  // namespace trueup::brep
