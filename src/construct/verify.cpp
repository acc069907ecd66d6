#include "construct/verify.hpp"

namespace trueup {
namespace {

using brep::FaultKind;

/// Shares of the size.
constexpr double kFarthestStray = 8e-3;
constexpr double kWidestGap = 1.8e-3;
/// A curved face's area exceeds that of its chords by less than this share, even for a hexagon.
constexpr double kAreaSlack = 0.08;
constexpr double kVolumeSlack = 2e-3;

double perimeter(const Part& part, FaceId face) {
  double length = 0;
  for (const EdgeId edge : part.edges_of(face))
    for (const int h : part.half_edges_of(edge))
      length += norm(part.mesh.vertices[part.mesh.to(h)] - part.mesh.vertices[part.mesh.from(h)]);
  return length;
}

double enclosed_volume(const SurfaceMesh& mesh) {
  double volume = 0;
  for (int t = 0; t < mesh.triangle_count(); ++t)
    if (mesh.shells[mesh.shell_of[t]].closed)
      volume += dot(mesh.corners(t)[0] - mesh.vertices[0], mesh.area_vector(t)) / 3;
  return volume;
}

bool has_its_volume(const Part& part, const std::vector<FaceDeviation>& deviations, double volume) {
  const double enclosed = enclosed_volume(part.mesh);
  double slack = kVolumeSlack * std::abs(enclosed);
  for (const FaceDeviation& deviation : deviations) slack += 2 * deviation.forward.weight * deviation.forward.largest;
  return std::abs(volume - enclosed) <= slack;
}

}  // namespace

double farthest_stray(const Precision& precision) {
  return std::max({kFarthestStray * precision.size, 2 * (precision.sag + precision.loose), precision.spacing});
}

double widest_gap(const Precision& precision) {
  // Only a coarse scan shows its edges too poorly for the gap that modelling needs.
  constexpr double kFineSpacing = 2.5e-3;  // of the size
  return std::max(
      {kWidestGap * precision.size, 3 * precision.loose, 0.8 * (precision.spacing - kFineSpacing * precision.size)});
}

double area_slack(const Part& part, FaceId face, const FaceDeviation& deviation) {
  return kAreaSlack * part.mesh_area(part.faces[face]) +
         2 * perimeter(part, face) * (std::max(deviation.backward.largest, deviation.slide) + part.precision.loose);
}

std::vector<Flaw> find_strays(const Part& part, const std::vector<FaceDeviation>& deviations) {
  std::vector<Flaw> flaws;
  for (const FaceId id : part.faces.ids())
    if (const FaceDeviation& deviation = deviations[id.index];
        std::max(deviation.forward.largest, deviation.backward.largest) > farthest_stray(part.precision))
      flaws.push_back({Flaw::Harm::spoils, id, "strays from the input", deviation.worst_place});
  return flaws;
}

Flaw flaw_of(const brep::Fault& fault) {
  const bool meets = fault.kind == FaultKind::crossing || fault.kind >= FaultKind::contact;
  return {fault.kind < FaultKind::crossing ? Flaw::Harm::spoils : Flaw::Harm::crosses,
          fault.face,
          std::string(describe(fault.kind)),
          fault.place,
          meets ? fault.other : FaceId{},
          false,
          fault.edge ? std::vector{fault.place} : std::vector<Vec3>{}};
}

std::vector<Flaw> find_flaws(const Part& part, const std::vector<FaceDeviation>& deviations, const brep::Check& check) {
  std::vector<Flaw> flaws;
  for (const brep::Fault& fault : check.faults())
    if (fault.kind <= FaultKind::crossing) flaws.push_back(flaw_of(fault));
  const Solid& solid = check.shapes().solid;
  for (const FaceId id : solid.faces.ids())
    if (!solid.faces[id].is_facet &&
        !(std::abs(check.area(id) - part.mesh_area(part.faces[id])) <= area_slack(part, id, deviations[id.index])))
      flaws.push_back({Flaw::Harm::spoils, id, "is trimmed wrongly", part.place_of(id)});
  if (flaws.empty() && !has_its_volume(part, deviations, check.volume()))
    flaws.push_back({Flaw::Harm::spoils, {}, "does not have the input's volume"});
  return flaws;
}

}  // namespace trueup
