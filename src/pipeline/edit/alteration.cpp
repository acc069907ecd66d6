#include "pipeline/edit/alteration.hpp"

#include <fmt/core.h>

#include <functional>

#include "construct/verify.hpp"

namespace trueup {
namespace {

/// Gives the faces that are left ids in order. One that went counts as a neighbour of it. Returns the new ids by the
/// old, with kNone for those that went.
std::vector<int> renumber(Built& built) {
  const Solid& solid = *built.seamless;
  std::vector<int> ids(std::ranges::max(built.reported_as) + 1, kNone);
  int count = 0;
  for (const FaceId face : solid.faces.ids())
    if (int& id = ids[built.reported_as[face.index]]; id == kNone) id = count++;
  const std::vector<int> old = built.reported_as;
  for (const FaceId face : built.part.faces.ids()) {
    int id = ids[old[face.index]];
    for (const FaceId other : id == kNone ? built.part.neighbours_of(face) : std::vector<FaceId>{})
      id = id == kNone ? ids[old[other.index]] : id;
    built.reported_as[face.index] = std::max(id, 0);
  }
  return ids;
}

void follow(const std::vector<int>& ids, Body& body) {
  const auto update = [&](std::vector<int>& faces) {
    for (int& face : faces) face = ids[face];
    std::erase(faces, kNone);
  };
  for (RegularityReport& regularity : body.regularities) update(regularity.faces);
  std::erase_if(body.regularities, [](const RegularityReport& regularity) { return regularity.faces.empty(); });
  std::map<int, Uncertainty> uncertainties;
  for (const auto& [id, uncertainty] : body.uncertainties)
    if (ids[id] != kNone) uncertainties[ids[id]] = uncertainty;
  body.uncertainties = std::move(uncertainties);
  Recognition& found = body.recognition;
  const auto is_gone = [&](const std::string& name) { return std::ranges::count(body.removal.removed, name) > 0; };
  std::erase_if(found.features, [&](const FeatureReport& feature) { return is_gone(feature.id); });
  std::map<std::string, std::string> heirs;
  for (FeatureReport& feature : found.features) {
    update(feature.faces);
    if (is_gone(feature.similar)) feature.similar = heirs.try_emplace(feature.similar, feature.id).first->second;
  }
  std::erase_if(found.patterns,
                [&](const PatternReport& pattern) { return std::ranges::any_of(pattern.features, is_gone); });
  std::erase_if(found.alignments,
                [&](const AlignmentReport& line) { return std::ranges::any_of(line.features, is_gone); });
}

}  // namespace

Alteration::Alteration(const Job& job, Body& body)
    : job_(job),
      body_(body),
      built_(*body.solid),
      widest_gap_(std::min(trueup::widest_gap(solid().precision),
                           2 * std::max({built_.gap, solid().precision.loose, solid().precision.sag}))) {}

std::vector<FaceId> Alteration::faces_of(const FeatureReport& feature) const {
  std::vector<FaceId> faces = solid().faces.ids();
  std::erase_if(faces,
                [&](FaceId face) { return std::ranges::count(feature.faces, built_.reported_as[face.index]) == 0; });
  return faces;
}

void Alteration::name(FaceId face, FaceId parent, bool joins_feature) {
  const int id = std::ranges::max(built_.reported_as) + 1;
  MeshPatch patch = body_.segmentation.patches[built_.part.patch_of(parent)];
  for (FeatureReport& feature : body_.recognition.features)
    if (joins_feature && std::ranges::count(feature.faces, built_.reported_as[parent.index]) > 0)
      feature.faces.push_back(id);
  if (!joins_feature) patch.feature.clear();
  built_.part.samples[face.index].patch = count_of(body_.segmentation.patches);
  built_.reported_as.push_back(id);
  const std::string stem = built_.names[parent.index].substr(0, built_.names[parent.index].find('_')) + "_";
  built_.names.push_back(fmt::format(
      "{}{}", stem,
      1 + std::ranges::count_if(built_.names, [&](const std::string& other) { return other.starts_with(stem); })));
  built_.titles.push_back(built_.names.back() + (patch.feature.empty() ? "" : " ") + patch.feature);
  body_.segmentation.patches.push_back(std::move(patch));
  if (body_.joint_fit) body_.joint_fit->before.emplace_back();
}

std::vector<Flaw> Alteration::offer(const brep::Check& check, std::span<const FaceId> sources, FaceId replaces) {
  const Solid& altered = check.shapes().solid;
  Part& part = built_.part;
  const Table<Face> traced = part.faces;
  for (const FaceId source : sources) {
    const FaceId parent = source ? source : replaces;
    part.faces.add(traced[parent]);
    part.samples.push_back(part.samples[parent.index]);
    built_.deviations.push_back(built_.deviations[parent.index]);
  }
  FileSolid file = lay_out_for_file(altered);
  AuditLedger ledger = BuildBudgets(job_).auditing;
  ledger.passed = std::move(passed_);
  Verdict verdict = audit_solid(part, built_.deviations, check, file, ledger);
  passed_ = std::move(ledger.passed);
  built_.deviations.resize(traced.size());
  const auto has_changed = [&](FaceId face) {
    return face && (face.index >= traced.size() ||
                    std::abs(built_.areas[face.index] - check.area(face)) > square(altered.precision.loose));
  };
  const auto is_new = [&](const Flaw& flaw) {
    const auto is_it = [&](const Flaw& old) {
      return old.harm == flaw.harm && (!flaw.face || norm(old.place - flaw.place) < widest_gap_);
    };
    const bool may_have_been_hidden = !built_.flaws.empty() && flaw.harm == Flaw::Harm::crosses &&
                                      !has_changed(flaw.face) && !has_changed(flaw.other);
    return !may_have_been_hidden && std::ranges::none_of(built_.flaws, is_it);
  };
  const bool is_flawless = verdict.flaws.empty() && check.fault_count() == 0;
  std::erase_if(verdict.flaws, std::not_fn(is_new));
  if (!verdict.flaws.empty()) {
    part.faces = traced;
    part.samples.resize(traced.size());
    return std::move(verdict.flaws);
  }
  for (int i = 0; i < count_of(sources); ++i)
    name({traced.size() + i}, sources[i] ? sources[i] : replaces, static_cast<bool>(sources[i]));
  built_.deviations.resize(altered.faces.size());
  built_.areas.resize(altered.faces.size());
  built_.gaps.resize(altered.faces.size());
  for (const FaceId face : altered.faces.ids()) {
    if (has_changed(face)) changed_.insert(face);
    built_.areas[face.index] = check.area(face);
    if (const Face& own = altered.faces[face]; own.primitive && !own.is_facet)
      body_.segmentation.patches[part.patch_of(face)].primitive = *own.primitive;
  }
  if (is_flawless) built_.flaws.clear();
  built_.file = std::move(file);
  built_.seamless = std::make_shared<const Solid>(altered);
  built_.volume = check.volume();
  built_.gap = check.gap();
  built_.uncertainty = std::max(built_.uncertainty, verdict.uncertainty);
  return {};
}

void Alteration::finish(Removal removal) {
  body_.removal = std::move(removal);
  for (const FaceId face : solid().faces.ids())
    if (std::ranges::count(body_.removal.removed, body_.segmentation.patches[built_.part.patch_of(face)].feature) > 0)
      built_.titles[face.index] = built_.names[face.index];
  follow(renumber(built_), body_);
}

}  // namespace trueup
