#include "construct/fall_back.hpp"

#include <queue>
#include <set>
#include <unordered_map>

#include "brep/trace.hpp"
#include "construct/verify.hpp"
#include "geometry/primitive_ops.hpp"

namespace trueup {
namespace {

/// Fewer triangles are better left as facets than fitted with a spline, or with two.
constexpr size_t kFewestForSpline = 12;
constexpr size_t kFewestToHalve = 40;
constexpr int kMostSplits = 7;
constexpr int kMostBlamedSplits = 2;

/// For each triangle of the face, which source is nearest; and the triangle that is farthest from all.
/// A step across a crease counts as long, so that the borders between sources follow creases.
std::pair<std::unordered_map<int, int>, int> nearest_sources(const SurfaceMesh& mesh, const Segmentation& segmentation,
                                                             const std::vector<int>& sources) {
  constexpr double kCreaseCost = 3;
  const auto centre = [&](int t) { return mean_of<Vec3>(mesh.corners(t)); };
  std::priority_queue<std::tuple<double, int, int>> queue;
  for (int i = 0; i < count_of(sources); ++i) queue.emplace(0, sources[i], i);
  std::unordered_map<int, int> source_of;
  int farthest = sources[0];
  while (!queue.empty()) {
    const auto [nearness, t, source] = queue.top();
    queue.pop();
    if (!source_of.try_emplace(t, source).second) continue;
    farthest = t;
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      const int other = mesh.across(h);
      if (other == kNone || segmentation.patch_of[other] != segmentation.patch_of[t] || source_of.contains(other))
        continue;
      const Vec3 along = normalized(mesh.vertices[mesh.to(h)] - mesh.vertices[mesh.from(h)]);
      const double crease = angle_between(mesh.area_vector(t), mesh.area_vector(other));
      queue.emplace(nearness - norm(reject(centre(other) - centre(t), along)) * (1 + kCreaseCost * crease), other,
                    source);
    }
  }
  return {std::move(source_of), farthest};
}

void halve(Segmentation& segmentation, const Part& part, const Face& face) {
  const SurfaceMesh& mesh = part.mesh;
  const int one = nearest_sources(mesh, segmentation, {part.triangles_of(face)[0]}).second;
  const int other = nearest_sources(mesh, segmentation, {one}).second;
  const auto source_of = nearest_sources(mesh, segmentation, {one, other}).first;
  ++segmentation.patches[part.patch_of(face)].splits;
  segmentation.patches.push_back(segmentation.patches[part.patch_of(face)]);
  for (const int t : part.triangles_of(face))
    if (source_of.at(t) == 1) segmentation.patch_of[t] = count_of(segmentation.patches) - 1;
}

bool passes_near(const Part& part, const Edge& edge, std::span<const Vec3> places) {
  const brep::Trace trace(edge.curve);
  return std::ranges::any_of(places, [&](const Vec3& place) {
    return std::isfinite(trace.distance(edge.curve, place, widest_gap(part.precision)));
  });
}

/// A planar face is only as good as its edges, so the blame goes to a curved neighbour at the edges at fault: one
/// that is at fault itself, or else the least. A scan's curved primitive blames a spline
/// likewise.
FaceId culprit_for(const Part& part, const Flaw& flaw, const std::set<FaceId>& faulty) {
  const FaceId id = flaw.face;
  const bool flat = part.faces[id].is_flat();
  if (!flat && !(part.precision.is_scan() && part.faces[id].primitive)) return id;
  std::tuple<bool, bool, double, FaceId> least{true, true, INFINITY, id};
  for (const Loop& loop : part.faces[id].loops)
    for (const Coedge& coedge : loop) {
      const Edge& edge = part.edges[coedge.edge];
      const FaceId other = edge.other_than(id);
      if (!other || (flat ? part.faces[other].is_flat() : part.faces[other].primitive.has_value())) continue;
      if (!flaw.on_edges.empty() && !passes_near(part, edge, flaw.on_edges)) continue;
      const Face& face = part.faces[other];
      least = std::min(least, {!faulty.contains(other), face.primitive.has_value(), part.mesh_area(face), other});
    }
  return std::get<FaceId>(least);
}

/// Whether one of these faces lies across an edge at fault. That edge changes when it steps down.
bool is_beside_any(const Part& part, const Flaw& flaw, const std::set<FaceId>& faces) {
  return std::ranges::any_of(part.edges_of(flaw.face), [&](EdgeId id) {
    return faces.contains(part.edges[id].other_than(flaw.face)) && passes_near(part, part.edges[id], flaw.on_edges);
  });
}

/// Gives each input face of a patch its own surface back. False if one has none but a primitive.
bool restore_originals(Segmentation& segmentation, const Part& part, const Face& face, const std::string& cause) {
  const Sources& sources = segmentation.sources;
  if (sources.face_of.empty() || !std::ranges::all_of(part.triangles_of(face), [&](int t) {
        return sources.surfaces[sources.face_of[t]] != nullptr;
      }))
    return false;
  std::unordered_map<int, int> patch_of_input;
  for (const int t : part.triangles_of(face)) {
    const auto [entry, is_new] = patch_of_input.try_emplace(sources.face_of[t], count_of(segmentation.patches));
    if (is_new) segmentation.patches.push_back({.kind = PatchKind::original, .fallback = cause});
    segmentation.patch_of[t] = entry->second;
  }
  return true;
}

bool step_down(Segmentation& segmentation, const Part& part, const Face& face, const std::string& cause, bool own_fault,
               bool hurry) {
  if (face.primitive && !face.is_facet && restore_originals(segmentation, part, face, cause)) return true;
  MeshPatch& patch = segmentation.patches[part.patch_of(face)];
  if (patch.kind == PatchKind::triangles || (face.is_facet && part.triangles_of(face).size() == 1)) return false;
  if (face.is_facet) {  // the patch's other facets stay whole
    for (const int t : part.triangles_of(face)) segmentation.facet_of[t] = -1 - t;
    return true;
  }
  if (face.is_wall() && !hurry) {
    patch.wall = nullptr;
    return true;
  }
  if (face.sweep() != nullptr && !hurry) {
    patch.may_be_swept = false;
    return true;
  }
  // Blame may be wrong, and a scan's splines are slow to check, so neither is halved often.
  const int most_splits = own_fault ? kMostSplits : (part.precision.is_scan() ? 0 : kMostBlamedSplits);
  if (!hurry && patch.kind == PatchKind::spline && part.triangles_of(face).size() >= kFewestToHalve &&
      patch.splits < most_splits) {
    halve(segmentation, part, face);
    return true;
  }
  // What spoils a scan's primitive is its edges, and a spline would have the same.
  const bool try_spline = own_fault && !hurry && !part.precision.is_scan() && patch.kind < PatchKind::spline &&
                          !face.is_flat() && part.triangles_of(face).size() >= kFewestForSpline;
  patch.kind = try_spline ? PatchKind::spline : PatchKind::facets;
  patch.fallback = cause;
  return true;
}

/// Where faces only cross, the designer's own may do so too, so just a free-form one is blamed.
FaceId crosser_of(const Part& part, const Flaw& flaw) {
  for (const FaceId id : {flaw.face, flaw.other})
    if (id && !part.faces[id].primitive) return id;
  const FaceId beside = culprit_for(part, flaw, {});
  return part.faces[beside].primitive ? FaceId{} : beside;
}

}  // namespace

bool fall_back(Segmentation& segmentation, const Part& part, std::vector<Flaw> flaws, bool hurry) {
  const auto stays_crossed = [&](const Flaw& flaw) {
    return flaw.harm == Flaw::Harm::crosses && !crosser_of(part, flaw);
  };
  if (std::ranges::any_of(flaws, stays_crossed)) return false;
  std::set<FaceId> faulty;
  for (const Flaw& flaw : flaws) faulty.insert(flaw.face);
  std::set<FaceId> done;
  bool changed = false;
  std::erase_if(flaws, [](const Flaw& flaw) { return !flaw.face; });
  std::ranges::stable_sort(flaws, {}, [&](const Flaw& flaw) { return part.mesh_area(part.faces[flaw.face]); });
  for (const Flaw& flaw : flaws) {
    if (!hurry && flaw.harm == Flaw::Harm::spoils && is_beside_any(part, flaw, done)) continue;
    const bool crosses = flaw.harm == Flaw::Harm::crosses;
    const FaceId culprit = crosses ? crosser_of(part, flaw) : culprit_for(part, flaw, faulty);
    const bool own = culprit == flaw.face || culprit == flaw.other;
    if ((!own && faulty.contains(culprit)) || !done.insert(culprit).second) continue;
    const std::string cause =
        own ? "it " + flaw.deed + (flaw.other ? " another face" : "") : "its edge spoils a neighbour";
    changed |= step_down(segmentation, part, part.faces[culprit], cause, own, hurry);
  }
  return changed;
}

}  // namespace trueup
