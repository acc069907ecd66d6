#include "pipeline/edit/remove_features.hpp"

#include "brep/operations.hpp"
#include "brep/recompute.hpp"
#include "brep/suppress.hpp"
#include "geometry/disjoint_sets.hpp"
#include "intent/features/rule.hpp"
#include "pipeline/edit/wedge_cutter.hpp"

namespace trueup {
namespace {

bool is_blend(FeatureType type) { return type == FeatureType::fillet || type == FeatureType::chamfer; }

template <class Surface>
bool is_a(const Face& face) {
  return face.primitive && std::holds_alternative<Surface>(*face.primitive);
}

/// An arc of the outline passes for a fillet only while it has a tangent face on each side.
bool is_still_one(const Solid& solid, FeatureType type, std::span<const FaceId> faces) {
  return std::ranges::any_of(faces, [&](FaceId face) {
    if (type != FeatureType::fillet) return true;
    if (!is_a<Cylinder>(solid.faces[face])) return !solid.faces[face].is_flat();
    std::set<FaceId> sides;
    for (const FaceId piece : faces)
      for (const EdgeId edge :
           brep::are_on_one_surface(solid, face, piece) ? solid.edges_of(piece) : std::vector<EdgeId>{})
        if (solid.edges[edge].convexity == Convexity::tangent) sides.insert(solid.edges[edge].other_than(piece));
    return sides.size() > 1;
  });
}

/// Takes features off a copy of the solid, by local operations.
class Remover {
 public:
  Remover(const Removals& removals, const Alteration& body, const std::set<FaceId>& spared)
      : removals_(removals),
        found_(body.recognition()),
        spared_(spared),
        solid_(body.solid()),
        editor_(solid_, body.widest_gap()),
        feature_of_(solid_.faces.size()) {
    for (const FeatureReport& feature : found_.features)
      for (const FaceId face : body.faces_of(feature)) feature_of_[face.index] = &feature;
  }

  const brep::Check& check() const { return editor_.check(); }

  void run() {
    suppress();
    for (const FeatureReport& feature : found_.features) {
      std::vector<FaceId> faces = solid_.faces.ids();
      std::erase_if(faces, [&](FaceId face) { return feature_of_[face.index] != &feature; });
      if (removals_.wants(feature, found_.patterns) && !is_spared(faces) && is_still_one(solid_, feature.type, faces))
        is_blend(feature.type) ? take_blend(faces) : take_out(faces);
    }
    // Blends that those hid, or that had no room to heal in.
    suppress();
  }

 private:
  bool is_wanted(FaceId face) const {
    return feature_of_[face.index] != nullptr && removals_.wants(*feature_of_[face.index], found_.patterns);
  }
  bool is_spared(std::span<const FaceId> faces) const {
    return std::ranges::any_of(faces, [&](FaceId face) { return spared_.contains(face); });
  }

  /// The supports of such a round meet in a spike, if at all.
  bool is_wide(std::span<const FaceId> faces) const {
    return std::ranges::any_of(faces, [&](FaceId face) {
      const auto& [low, high] = check().shapes()[face].outline.bounds();
      return is_a<Cylinder>(solid_.faces[face]) && high.x - low.x > brep::kWidestCorner;
    });
  }

  /// Some blends are no features of their own, such as a fillet with a free-form face.
  bool is_nameless_blend(const brep::Blend& blend) const {
    const auto is_larger = [&](const Coedge& side) {
      return check().area(solid_.face_of(side.twin())) > check().area(blend.face);
    };
    const bool is_narrow = blend.is_chamfer ? is_larger(blend.sides[0][0]) && is_larger(blend.sides[1][0])
                                            : blend.size < intent::kLargestFillet * solid_.precision.size;
    return feature_of_[blend.face.index] == nullptr && is_narrow &&
           removals_.wants(blend.is_chamfer ? FeatureType::chamfer : FeatureType::fillet, blend.size);
  }

  bool is_wanted(const brep::Chain& chain) const {
    const auto leans_on_wanted = [&](const Coedge& side) {
      const FaceId support = solid_.face_of(side.twin());
      return is_wanted(support) && !is_blend(feature_of_[support.index]->type);
    };
    return !is_spared(chain.faces()) && !is_wide(chain.faces()) &&
           std::ranges::any_of(chain.blends, [&](const brep::Blend& blend) {
             const FeatureReport* feature = feature_of_[blend.face.index];
             if (feature != nullptr && !is_blend(feature->type)) return false;
             return is_wanted(blend.face) || is_nameless_blend(blend) ||
                    std::ranges::any_of(blend.sides[0], leans_on_wanted) ||
                    std::ranges::any_of(blend.sides[1], leans_on_wanted);
           });
  }

  void suppress() {
    brep::suppress_blends(
        editor_, solid_.faces.ids(), [&](const brep::Chain& chain) { return is_wanted(chain); },
        [](const auto&, auto) {});
  }

  void take_blend(const std::vector<FaceId>& faces) {
    if (!is_wide(faces) && remove_faces(editor_, faces)) return;
    for (const FaceId face : faces)
      if (solid_.faces.contains(face) && (is_wide({&face, 1}) || !remove_faces(editor_, {face})))
        editor_.attempt(brep::square_off(face));
  }

  /// With the faces that only it leads to, such as the top of a boss.
  void take_out(std::vector<FaceId> faces) {
    DisjointSets pieces(solid_.faces.size());
    for (const Edge& edge : solid_.edges)
      if (edge.right && !std::ranges::binary_search(faces, edge.left) && !std::ranges::binary_search(faces, edge.right))
        pieces.join(edge.left.index, edge.right.index);
    std::map<int, double> areas;
    for (const FaceId face : faces)
      for (const FaceId other : solid_.neighbours_of(face))
        if (!std::ranges::binary_search(faces, other)) areas[pieces.find(other.index)] = 0;
    if (areas.empty()) return;
    for (const FaceId face : solid_.faces.ids())
      if (const auto piece = areas.find(pieces.find(face.index)); piece != areas.end())
        piece->second += check().area(face);
    areas.erase(std::ranges::max_element(areas, {}, [](const auto& entry) { return entry.second; }));
    std::vector<FaceId> all = faces;
    std::ranges::copy_if(solid_.faces.ids(), std::back_inserter(all),
                         [&](FaceId face) { return areas.contains(pieces.find(face.index)); });
    if (!remove_faces(editor_, all) && all.size() > faces.size()) remove_faces(editor_, faces);
  }

  const Removals& removals_;
  const Recognition& found_;
  const std::set<FaceId>& spared_;
  Solid solid_;
  brep::Editor editor_;
  std::vector<const FeatureReport*> feature_of_;  ///< By face.
};

/// What the audit faults is spared in the next round.
void remove_locally(const Removals& removals, Alteration& body) {
  constexpr int kMostRounds = 4;
  std::set<FaceId> spared;
  for (int round = 0; round < kMostRounds; ++round) {
    Remover remover(removals, body, spared);
    remover.run();
    const std::vector<Flaw> flaws = body.offer(remover.check());
    if (flaws.empty()) return;
    for (const Flaw& flaw : flaws)
      for (const FaceId face : flaw.face ? body.solid().neighbours_of(flaw.face) : std::vector<FaceId>{})
        spared.insert(face);
  }
}

bool is_left(const FeatureReport& feature, const Alteration& body) {
  const std::vector<FaceId> faces = body.faces_of(feature);
  return is_still_one(body.solid(), feature.type, faces) ||
         (!faces.empty() && std::ranges::none_of(faces, [&](FaceId face) { return body.was_changed(face); }));
}

/// Narrow blends before those that they rest on, and bends before the straight runs between them. Those at a ball come
/// last, since it goes best together with them.
std::vector<FaceId> blends_left(const Removals& removals, const Alteration& body) {
  const Solid& solid = body.solid();
  std::vector<std::tuple<double, bool, bool, FaceId>> ranked;
  const auto is_ball = [&](FaceId face) { return is_a<Sphere>(solid.faces[face]); };
  for (const FeatureReport& feature : body.recognition().features)
    if (is_blend(feature.type) && removals.wants(feature, body.recognition().patterns) && is_left(feature, body))
      for (const FaceId face : body.faces_of(feature))
        if (const auto& surface = solid.faces[face].primitive;
            surface && is_plane(*surface) <= (feature.type == FeatureType::chamfer))
          ranked.emplace_back(size_of(feature),
                              is_ball(face) || std::ranges::any_of(solid.neighbours_of(face), is_ball),
                              is_plane(*surface) || is_a<Cylinder>(solid.faces[face]), face);
  std::ranges::sort(ranked);
  std::vector<FaceId> faces(ranked.size());
  std::ranges::transform(ranked, faces.begin(), [](const auto& entry) { return std::get<FaceId>(entry); });
  return faces;
}

/// Each wedge may clear the way for local operations. A cruder grade is tried only while no cleaner one gets on.
void remove_by_wedges(const Removals& removals, Alteration& body, const Deadline& deadline) {
  using Grade = brep::Wedge::Grade;
  constexpr std::array kGrades{Grade::fenced, Grade::unfenced, Grade::overlapping};
  WedgeCutter wedge_cutter(body, deadline);
  for (size_t grade = 0; grade < kGrades.size();) {
    const bool changed = std::ranges::any_of(blends_left(removals, body),
                                             [&](FaceId face) { return wedge_cutter.sharpen(face, kGrades[grade]); });
    if (changed) remove_locally(removals, body);
    grade = changed ? 0 : grade + 1;
  }
}

Removal outcome_of(const Removals& removals, const Alteration& body) {
  const Recognition& found = body.recognition();
  Removal removal;
  for (const FeatureReport& feature : found.features) {
    if (!is_left(feature, body)) {
      removal.removed.push_back(feature.id);
    } else if (removals.wants(feature, found.patterns)) {
      removal.kept.push_back(feature.id);
    }
  }
  for (const std::string& name : removals.named_among(found.patterns)) {
    const auto is_kept = [&](const std::string& id) { return std::ranges::count(removal.kept, id) > 0; };
    (std::ranges::any_of(std::ranges::find(found.patterns, name, &PatternReport::id)->features, is_kept)
         ? removal.kept
         : removal.removed)
        .push_back(name);
  }
  return removal;
}

}  // namespace

void remove_features(const Removals& removals, const Job& job, Body& body) {
  Alteration alteration(job, body);
  if (!body.solid->is_spoilt()) {
    remove_locally(removals, alteration);
    remove_by_wedges(removals, alteration, job.clock.deadline());
  }
  alteration.finish(outcome_of(removals, alteration));
}

}  // namespace trueup
