#include "pipeline/output/unseen.hpp"

#include <set>

namespace trueup {
namespace {

/// Shares of a face: with less it was not seen at all, and with less than the second a bore may hide a wall.
constexpr double kUnseen = 0.1;
constexpr double kWhole = 0.9;

}  // namespace

void mark_unseen(const Body& body, Conversion& conversion) {
  const Built& solid = *body.solid;
  std::vector<FaceReport>& faces = conversion.faces;
  std::vector<std::set<int>> neighbours(faces.size());
  for (const FaceId id : solid.file.solid.faces.ids()) {
    const int own = solid.reported_as[id.index];
    faces[own].seen = body.coverage.shares[body.coverage.patch_of[solid.part.triangles_of(id)[0]]];
    for (const FaceId other : solid.part.neighbours_of(id)) neighbours[own].insert(solid.reported_as[other.index]);
  }
  const auto is_unseen = [&](int face) { return faces[face].seen < kUnseen; };
  for (FeatureReport& hole : conversion.recognition.features) {
    if (!hole.through) continue;
    const bool end_is_unseen =
        (body.coverage.may_be_capped && !*hole.through) || std::ranges::any_of(hole.faces, [&](int face) {
          return is_unseen(face) || std::ranges::any_of(neighbours[face], is_unseen);
        });
    const auto has_unseen_wall = [&](int face) {
      return faces[face].type == FaceType::cylinder && faces[face].seen < kWhole;
    };
    if (end_is_unseen || (*hole.through && std::ranges::any_of(hole.faces, has_unseen_wall)))
      hole.inferred.emplace_back("through");
    if (end_is_unseen && hole.sizes.contains("depth")) hole.inferred.emplace_back("depth");
  }
}

}  // namespace trueup
