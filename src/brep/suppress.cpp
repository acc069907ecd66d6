#include "brep/suppress.hpp"

#include "brep/operations.hpp"
#include "brep/recompute.hpp"
#include "brep/topology.hpp"

namespace trueup::brep {
namespace {

/// Closes a blend that has only its sides left, from one end to the other.
bool zip_blend(Change& change, const Blend& blend) {
  const Solid& solid = change.solid();
  const auto is_first_side = [&](const Coedge& coedge) { return std::ranges::count(blend.sides[0], coedge) > 0; };
  while (solid.faces[blend.face].loops.size() == 1 && solid.faces[blend.face].loops[0].size() > 2) {
    const Loop& loop = solid.faces[blend.face].loops[0];
    size_t tip = 0;
    while (tip < loop.size() && (is_first_side(loop[tip]) || !is_first_side(loop[(tip + 1) % loop.size()]))) ++tip;
    if (tip == loop.size()) return false;
    const Coedge in = loop[tip];
    const Coedge out = loop[(tip + 1) % loop.size()];
    const auto on_first = std::ranges::count_if(loop, is_first_side);
    const auto reach = [&](const Coedge& coedge) {
      return norm(solid.corners[solid.end_of(coedge)].position - solid.corners[solid.start_of(coedge)].position);
    };
    const bool out_is_shorter = on_first > 1 && (on_first + 1 == count_of(loop) || reach(out) < reach(in));
    zip_tip(change, out_is_shorter ? out : in, out_is_shorter ? in : out);
  }
  const std::vector<Loop>& loops = solid.faces[blend.face].loops;
  if (loops.size() == 1 && loops[0].size() == 1) contract_edge(change, loops[0][0].edge);
  if (!loops.empty()) return zip_face(change, blend.face);
  change.erase(blend.face);
  return true;
}

/// Every edge across a blend shrinks to a corner, and its two sides become one edge.
bool collapse(Change& change, const Chain& chain) {
  const Solid& solid = change.solid();
  std::vector<EdgeId> across;
  for (const FaceId face : chain.faces()) {
    if (solid.faces[face].loops.size() != 1) return false;
    const auto blend = std::ranges::find(chain.blends, face, &Blend::face);
    for (const EdgeId edge : solid.edges_of(face)) {
      change.edit(edge).convexity = Convexity::convex;
      change.edit(solid.edges[edge].from);
      if (blend == chain.blends.end() || !blend->runs_along(edge)) across.push_back(edge);
    }
  }
  sort_unique(across);
  for (const EdgeId edge : across) contract_edge(change, edge);
  for (const FaceId patch : chain.patches) change.erase(patch);
  for (const Blend& blend : chain.blends)
    if (!zip_blend(change, blend)) return false;
  // A face at the end of a concave blend may have been no more than its cross-section.
  for (const FaceId face : change.touched().faces)
    if (solid.faces.contains(face) && solid.faces[face].is_flat() &&
        std::ranges::all_of(solid.edges_of(face), [&](EdgeId edge) { return solid.edges[edge].curve.is_line(); }))
      zip_face(change, face);
  for (const CornerId corner : change.touched().corners)
    if (solid.corners.contains(corner)) dissolve_corner(change, corner);
  return recompute(change);
}

std::vector<EdgeId> sharp_edges(const Solid& solid, const Chain& chain, int first_new) {
  std::vector<EdgeId> edges;
  for (const Blend& blend : chain.blends)
    for (const std::vector<Coedge>& side : blend.sides)
      for (const Coedge& coedge : side)
        if (solid.edges.contains(coedge.edge)) edges.push_back(coedge.edge);
  for (int index = first_new; edges.empty() && index < solid.edges.size(); ++index)
    if (solid.edges.contains({index})) edges.push_back({index});
  sort_unique(edges);
  return edges;
}

}  // namespace

void suppress_blends(Editor& editor, std::vector<FaceId> faces, const std::function<bool(const Chain&)>& is_wanted,
                     const std::function<void(const Chain&, std::span<const EdgeId>)>& on_gone) {
  const Solid& solid = editor.solid();
  const auto suppress = [&](const Chain& chain) {
    const int first_new = solid.edges.size();
    if (!editor.attempt([&](Change& change) { return collapse(change, chain); }) &&
        !remove_faces(editor, chain.faces()))
      return false;
    on_gone(chain, sharp_edges(solid, chain, first_new));
    return true;
  };
  // A chain is tried again only once a face beside it has changed.
  std::set<std::vector<EdgeId>> failed;
  const auto edges_of = [&](const Chain& chain) {
    std::vector<EdgeId> edges;
    for (const FaceId face : chain.faces())
      for (const FaceId other : solid.faces.contains(face) ? solid.neighbours_of(face) : std::vector<FaceId>{})
        std::ranges::copy(solid.edges_of(other), std::back_inserter(edges));
    return edges;
  };
  for (bool changed = true; changed;) {
    changed = false;
    std::erase_if(faces, [&](FaceId face) { return !solid.faces.contains(face); });
    std::vector<Chain> chains = find_chains(solid, faces);
    std::erase_if(chains, [&](const Chain& chain) { return !is_wanted(chain) || failed.contains(edges_of(chain)); });
    std::vector<bool> bears(chains.size());
    for (size_t i = 0; i < chains.size(); ++i)
      bears[i] = std::ranges::any_of(
          chains, [&](const Chain& other) { return &other != &chains[i] && rests_on(solid, other, chains[i]); });
    if (!chains.empty() && std::ranges::count(bears, false) == 0) bears[0] = false;
    for (size_t i = 0; i < chains.size(); ++i) {
      if (bears[i]) continue;
      changed = true;
      // An earlier chain may have changed this one's edges.
      std::vector<FaceId> own = chains[i].faces();
      std::erase_if(own, [&](FaceId face) { return !solid.faces.contains(face); });
      const std::vector<Chain> now = find_chains(solid, own);
      if (now.size() != 1 || !suppress(now[0])) failed.insert(edges_of(chains[i]));
    }
  }
}

}  // namespace trueup::brep
