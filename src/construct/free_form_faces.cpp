#include "construct/free_form_faces.hpp"

#include "part/spline_faces.hpp"
#include "part/swept_faces.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

/// For each triangle, in the check's steps.
constexpr int kStepsToFit = 2000;

}  // namespace

void fit_sweeps(Part& part, const Segmentation& segmentation) {
  // A scan's vertices are too rough to show a sweep.
  if (part.precision.is_scan()) return;
  parallel_for(part.faces.size(), [&](int i) {
    Face& face = part.faces[{i}];
    if (const MeshPatch& patch = segmentation.patches[part.patch_of(face)];
        patch.kind == PatchKind::spline && patch.may_be_swept && !face.is_wall())
      face.spline = fit_swept_face(part, face);
  });
}

std::vector<Flaw> SplineCache::fit_all(Part& part, Budget& budget) {
  std::vector<FaceId> wanted;
  for (const FaceId id : part.faces.ids()) {
    Face& face = part.faces[id];
    if (face.primitive || face.spline) continue;
    if (const auto known = fits_.find(key_of(part, face)); known != fits_.end()) face.spline = known->second;
    if (!face.spline) wanted.push_back(id);
  }
  std::vector<FaceId> paid;
  for (const FaceId id : wanted)
    if (!budget.is_spent()) {
      budget.spend(kStepsToFit * std::ssize(part.triangles_of(id)));
      paid.push_back(id);
    }
  parallel_for(count_of(paid), [&](int i) {
    if (!budget.deadline().has_passed()) part.faces[paid[i]].spline = fit_spline_face(part, part.faces[paid[i]]);
  });
  std::vector<Flaw> flaws;
  for (const FaceId id : wanted) {
    fits_[key_of(part, part.faces[id])] = part.faces[id].spline;
    if (!part.faces[id].spline)
      flaws.push_back(
          {Flaw::Harm::spoils, id,
           budget.is_spent() ? "is beyond the work or the time allowed" : "fits neither a primitive nor a spline",
           part.place_of(id)});
  }
  return flaws;
}

SplineCache::Key SplineCache::key_of(const Part& part, const Face& face) {
  size_t straight = 0;
  for (const Loop& loop : face.loops)
    for (const Coedge& coedge : loop)
      if (part.edges[coedge.edge].curve.is_line()) straight += part.half_edges_of(coedge.edge).size();
  return {static_cast<size_t>(part.triangles_of(face)[0]), part.triangles_of(face).size(), straight};
}

}  // namespace trueup
