#include "brep/topology.hpp"

#include <set>

#include "brep/edge_curves.hpp"

namespace trueup::brep {
namespace {

Coedge previous_of(const Solid& solid, const Coedge& coedge) {
  for (const Loop& loop : solid.faces[solid.face_of(coedge)].loops)
    if (const auto at = std::ranges::find(loop, coedge); at != loop.end())
      return at == loop.begin() ? loop.back() : at[-1];
  return {};
}

/// Puts some coedges in the place of one, in its face.
void replace(Change& change, const Coedge& old, std::initializer_list<Coedge> others) {
  const FaceId face = change.solid().face_of(old);
  if (!face) return;
  std::vector<Loop>& loops = change.edit(face).loops;
  for (Loop& loop : loops)
    if (const auto at = std::ranges::find(loop, old); at != loop.end()) loop.insert(loop.erase(at), others);
  std::erase_if(loops, [](const Loop& loop) { return loop.empty(); });
}

void erase_edge(Change& change, EdgeId id) {
  for (const bool forward : {true, false}) replace(change, {id, forward}, {});
  change.erase(id);
}

CornerId& start_of(Change& change, const Coedge& coedge) {
  Edge& edge = change.edit(coedge.edge);
  return coedge.forward ? edge.from : edge.to;
}

/// Follows the coedges of `loops` that are not `gone`. Where one runs into an edge that is, it goes on along the loop
/// on that edge's other side.
std::vector<Loop> relinked(const std::vector<Loop>& loops, const std::set<EdgeId>& gone) {
  std::map<Coedge, Coedge> next;
  for (const Loop& loop : loops)
    for (size_t i = 0; i < loop.size(); ++i) next[loop[i]] = loop[(i + 1) % loop.size()];
  std::set<Coedge> done;
  std::vector<Loop> joined;
  for (const Loop& loop : loops)
    for (const Coedge& first : loop) {
      if (gone.contains(first.edge) || done.contains(first)) continue;
      Loop& path = joined.emplace_back();
      for (Coedge at = first; done.insert(at).second;) {
        path.push_back(at);
        for (at = next.at(at); gone.contains(at.edge);) at = next.at(at.twin());
      }
    }
  return joined;
}

}  // namespace

FaceId& side_of(Change& change, const Coedge& coedge) {
  Edge& edge = change.edit(coedge.edge);
  return coedge.forward ? edge.left : edge.right;
}

Curve guide_through(std::span<const Vec3> points) {
  std::vector<Vec3> apart{points[0]};
  std::vector<double> lengths{0};
  for (const Vec3& point : points)
    if (const double length = lengths.back() + norm(point - apart.back());
        length > lengths.back() + kReadersResolution) {
      lengths.push_back(length);
      apart.push_back(point);
    }
  if (apart.size() < 3) return Curve::segment(points.front(), points.back());
  return {interpolate<Vec3>(lengths, apart), 0, lengths.back()};
}

std::vector<Coedge> fan_at(const Change& change, CornerId corner) {
  const Solid& solid = change.solid();
  const std::vector<EdgeId> edges = change.edges_at(corner);
  if (edges.empty()) return {};
  std::vector<Coedge> fan{{edges[0], solid.edges[edges[0]].from == corner}};
  while (fan.size() <= 2 * edges.size() && solid.face_of(fan.back())) {
    const Coedge next = previous_of(solid, fan.back()).twin();
    if (next == fan[0]) return fan;
    if (!next.edge) break;
    fan.push_back(next);
  }
  return {};
}

CornerId contract_edge(Change& change, EdgeId id) {
  const Solid& solid = change.solid();
  const CornerId kept = solid.edges[id].from;
  const CornerId lost = solid.edges[id].to;
  const Vec3 middle = mix(solid.corners[kept].position, solid.corners[lost].position, 0.5);
  erase_edge(change, id);
  change.edit(kept) = {middle};
  for (const EdgeId other : change.edges_at(lost))
    for (const bool forward : {true, false})
      if (CornerId& start = start_of(change, {other, forward}); start == lost) start = kept;
  if (lost != kept || change.edges_at(kept).empty()) change.erase(lost);
  return kept;
}

CornerId detach_from_fan(Change& change, std::span<const Coedge> fan, int first, int last, const Vec3& position) {
  const Solid& solid = change.solid();
  const int count = count_of(fan);
  const CornerId old = solid.start_of(fan[0]);
  const CornerId fresh = change.add(Corner{position});
  for (int i = first; i != last;) start_of(change, fan[i = (i + 1) % count]) = fresh;
  // As yet it has only a start and a direction.
  constexpr double kStub = 1e-3;
  const Curve stub = Curve::segment(position, mix(position, change.edit(old).position, kStub));
  const EdgeId edge =
      change.add(Edge{solid.face_of(fan[first]), solid.face_of(fan[last]), fresh, old, Convexity::convex, stub});
  replace(change, fan[first], {{edge, true}, fan[first]});
  replace(change, fan[last], {{edge, false}, fan[last]});
  return fresh;
}

bool dissolve_corner(Change& change, CornerId corner) {
  const Solid& solid = change.solid();
  const std::vector<Coedge> fan = fan_at(change, corner);
  if (fan.size() != 2) return false;
  if (fan[0].edge == fan[1].edge) return change.edit(corner).arbitrary = true;
  std::vector<Vec3> points = points_along(solid, fan[0].twin());
  const std::vector<Vec3> onward = points_along(solid, fan[1]);
  points.insert(points.end(), onward.begin() + 1, onward.end());
  if (fan[0].forward) std::ranges::reverse(points);
  const CornerId end = solid.end_of(fan[1]);
  erase_edge(change, fan[1].edge);
  start_of(change, fan[0]) = end;
  change.edit(fan[0].edge).curve = guide_through(points);
  change.erase(corner);
  if (change.edges_at(end).size() == 1) change.edit(end).arbitrary = true;
  return true;
}

std::vector<CornerId> join_loops(Change& change, FaceId kept, FaceId lost) {
  const Solid& solid = change.solid();
  std::vector<Loop> loops = solid.faces[kept].loops;
  if (lost != kept) {
    for (const Loop& loop : solid.faces[lost].loops)
      for (const Coedge& coedge : loops.emplace_back(loop)) side_of(change, coedge) = kept;
    change.erase(lost);
  }
  std::set<EdgeId> gone;
  for (const Loop& loop : loops)
    for (const Coedge& coedge : loop)
      if (solid.face_of(coedge.twin()) == kept) gone.insert(coedge.edge);
  change.edit(kept).loops = relinked(loops, gone);
  for (const EdgeId id : gone) change.erase(id);
  std::vector<CornerId> ends;
  for (const EdgeId id : gone) ends.insert(ends.end(), {solid.edges[id].from, solid.edges[id].to});
  return ends;
}

void unite_faces(Change& change, FaceId kept, FaceId lost) {
  for (const CornerId corner : join_loops(change, kept, lost))
    if (change.solid().corners.contains(corner) && !dissolve_corner(change, corner) && change.edges_at(corner).empty())
      change.erase(corner);
}

void zip_tip(Change& change, const Coedge& shorter, const Coedge& longer) {
  const Solid& solid = change.solid();
  const bool leaves_tip = solid.start_of(shorter) == solid.end_of(longer);
  const CornerId far = leaves_tip ? solid.end_of(shorter) : solid.start_of(shorter);
  const Coedge from_tip = leaves_tip ? longer.twin() : longer;
  const FaceId heir = solid.face_of(longer.twin());
  std::vector<Vec3> points = points_along(solid, from_tip);
  const Vec3 place = change.edit(far).position;
  const auto nearest = std::ranges::min_element(points.begin(), points.end() - 1, {},
                                                [&](const Vec3& point) { return norm(point - place); });
  points.erase(points.begin(), nearest);
  points[0] = place;
  if (!from_tip.forward) std::ranges::reverse(points);
  Edge& edge = change.edit(longer.edge);
  edge.curve = edge.curve.is_line() ? Curve::segment(points.front(), points.back()) : guide_through(points);
  replace(change, shorter, {});
  leaves_tip ? replace(change, longer.twin(), {shorter, longer.twin()})
             : replace(change, longer.twin(), {longer.twin(), shorter});
  side_of(change, shorter) = heir;
  start_of(change, from_tip) = far;
}

bool zip_face(Change& change, FaceId id) {
  const Solid& solid = change.solid();
  const std::vector<Loop>& loops = solid.faces[id].loops;
  if (loops.size() != 1 || loops[0].size() != 2) return false;
  const Coedge kept = loops[0][0];
  const Coedge lost = loops[0][1];
  const FaceId heir = solid.face_of(lost.twin());
  if (!heir || !solid.face_of(kept.twin()) || kept.edge == lost.edge) return false;
  replace(change, lost.twin(), {kept});
  side_of(change, kept) = heir;
  change.erase(lost.edge);
  change.erase(id);
  if (heir == solid.face_of(kept.twin())) unite_faces(change, heir, heir);
  return true;
}

}  // namespace trueup::brep
