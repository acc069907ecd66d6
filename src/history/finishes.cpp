#include "history/finishes.hpp"

#include <ranges>

#include "geometry/disjoint_sets.hpp"

namespace trueup::history {
namespace {

constexpr double kSmooth = 2 * kDegree;

std::vector<SharpEdge> record(const brep::Check& check, std::span<const EdgeId> ids, int first_run) {
  const Solid& solid = check.shapes().solid;
  DisjointSets runs(ids.size());
  std::vector<SharpEdge> edges;
  for (int i = 0; i < count_of(ids); ++i) {
    SharpEdge& sharp = edges.emplace_back(SharpEdge{solid.edges[ids[i]]});
    for (const bool at_start : {true, false}) {
      const CornerId corner = at_start ? sharp.edge.from : sharp.edge.to;
      for (const EdgeId id : check.shapes()[corner].edges) {
        const Edge& other = solid.edges[id];
        sharp.ends[at_start ? 0 : 1].insert(sharp.ends[at_start ? 0 : 1].end(), {other.left, other.right});
        const auto known = std::ranges::find(ids, id);
        if (known != ids.end() && id != ids[i] &&
            solid.turn_between({id, other.to == corner}, {ids[i], at_start}) < kSmooth)
          runs.join(i, static_cast<int>(known - ids.begin()));
      }
    }
  }
  for (int i = 0; i < count_of(ids); ++i) edges[i].run = first_run + runs.find(i);
  return edges;
}

/// The radius that a free-form fillet was probably given.
double rounded(double size) {
  constexpr double kShare = 0.03;
  for (const double step : {1.0, 0.5, 0.1, 0.05})
    if (std::abs(std::remainder(size, step)) < kShare * size) return std::round(size / step) * step;
  return size;
}

bool lies_on(const Finish& finish, const Finish& other) {
  const auto has = [&](FaceId face) { return std::ranges::count(other.faces, face) > 0; };
  return std::ranges::any_of(finish.edges, [&](const SharpEdge& sharp) {
    return std::ranges::any_of(sharp.ends[0], has) || std::ranges::any_of(sharp.ends[1], has);
  });
}

}  // namespace

bool needs_blending(const Solid& solid, const brep::Chain& chain) {
  return !chain.patches.empty() || std::ranges::any_of(chain.blends, [&](const brep::Blend& blend) {
    const Face& face = solid.faces[blend.face];
    if (!face.primitive) return true;
    if (face.is_flat()) return false;
    return chain.blends.size() > 1 || (std::holds_alternative<Torus>(*face.primitive) && face.loops.size() == 1);
  });
}

std::vector<Finish> take_finishes(brep::Editor& editor, std::vector<FaceId> faces,
                                  const std::function<bool(const brep::Chain&)>& is_wanted) {
  const Solid& solid = editor.solid();
  std::vector<Finish> taken;
  int runs = 0;
  brep::suppress_blends(
      editor, std::move(faces), [&](const brep::Chain& chain) { return chain.blends[0].size > 0 && is_wanted(chain); },
      [&](const brep::Chain& chain, std::span<const EdgeId> edges) {
        const brep::Blend& lead = chain.blends[0];
        taken.push_back({lead.is_chamfer,
                         solid.faces[lead.face].primitive ? lead.size : rounded(lead.size),
                         chain.faces(),
                         record(editor.check(), edges, runs),
                         {chain.faces()}});
        for (SharpEdge& sharp : taken.back().edges) sharp.chain = taken.back().faces[0];
        runs += count_of(edges);
      });
  // Each joins the earliest step of its size that comes after all that it lies on.
  std::vector<Finish> steps;
  for (auto& finish : std::views::reverse(taken)) {
    Finish* home = nullptr;
    for (auto step = steps.rbegin(); step != steps.rend() && !lies_on(finish, *step); ++step)
      if (step->is_chamfer == finish.is_chamfer && std::abs(step->size - finish.size) < 4 * solid.precision.loose)
        home = &*step;
    if (home == nullptr) home = &steps.emplace_back(Finish{finish.is_chamfer, finish.size});
    std::ranges::move(finish.faces, std::back_inserter(home->faces));
    home->chains.push_back(finish.chains[0]);
    std::ranges::move(finish.edges, std::back_inserter(home->edges));
  }
  return steps;
}

}  // namespace trueup::history
