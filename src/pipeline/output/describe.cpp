#include "pipeline/output/describe.hpp"

#include <fmt/format.h>

#include <numeric>

#include "pipeline/find_history.hpp"
#include "pipeline/output/unseen.hpp"

namespace trueup {
namespace {

FaceReport report_of(const MeshPatch& patch, const Face& face, int id, const std::string& name, const View& view) {
  return {.id = id,
          .name = name,
          .type = type_of(patch, face),
          .primitive = patch.kind == PatchKind::analytic ? std::optional(view.of(patch.primitive)) : std::nullopt,
          .fallback = patch.fallback};
}

std::vector<FaceReport> report_faces(const Body& body) {
  const Built& solid = *body.solid;
  std::vector<FaceReport> reports;
  std::vector<Distances> distances;
  for (const FaceId id : solid.file.solid.faces.ids()) {
    const Face& face = solid.part.faces[id];
    const int reported = solid.reported_as[id.index];
    if (reported == count_of(reports)) {
      reports.push_back(report_of(body.segmentation.patches[solid.part.patch_of(id)], face, reported,
                                  solid.names[id.index], solid.view));
      distances.emplace_back();
      if (const auto place = body.places.find(reports.back().name); place != body.places.end())
        reports.back().place = place->second;
      if (const auto role = body.roles.find(reports.back().name); role != body.roles.end())
        reports.back().role = role->second;
      if (const auto known = body.uncertainties.find(reported); known != body.uncertainties.end())
        reports.back().uncertainty = known->second;
    }
    reports[reported].area += solid.areas[id.index] > 0 ? solid.areas[id.index] : solid.part.mesh_area(face);
    distances[reported].add(solid.deviations[id.index].vertices);
    reports[reported].rms = distances[reported].rms();
    if (body.joint_fit && face.primitive && !face.is_facet)
      reports[reported].rms_before = body.joint_fit->before[id.index].vertices.rms();
  }
  return reports;
}

std::string flaw_text(const Built& solid) {
  const Flaw& flaw = solid.flaws[0];
  if (!flaw.face) return "it " + flaw.deed;
  const auto name = [&](FaceId id) { return solid.names[id.index]; };
  const std::string other =
      !flaw.other ? "" : (name(flaw.other) == name(flaw.face) ? " itself" : " " + name(flaw.other));
  const Vec3 place = solid.view.point(flaw.place);
  return fmt::format("{} {}{} near ({:.5g}, {:.5g}, {:.5g}){}", name(flaw.face), flaw.deed, other, place.x, place.y,
                     place.z, solid.flaws.size() > 1 ? fmt::format(", and {} more", solid.flaws.size() - 1) : "");
}

Summary summarise(const Body& body, const std::vector<FaceReport>& faces) {
  const Built& solid = *body.solid;
  const auto& shells = solid.part.mesh.shells;
  Distances forward;
  Distances backward;
  for (const FaceDeviation& deviation : solid.deviations) {
    forward.add(deviation.forward);
    backward.add(deviation.backward);
  }
  double area = 0;
  double analytic = 0;
  for (const FaceReport& face : faces) {
    area += face.area;
    analytic += face.primitive ? face.area : 0;
  }
  return {.solid = solid.flaws.empty() && std::ranges::all_of(shells, &SurfaceMesh::Shell::closed),
          .bodies = static_cast<int>(std::ranges::count(shells, kNone, &SurfaceMesh::Shell::void_of)),
          .volume = solid.volume,
          .analytic_share = analytic / area,
          .deviation = {forward.largest, forward.rms()},
          .reverse_deviation = {backward.largest, backward.rms()},
          .tolerance = solid.part.precision.loose,
          .sag = solid.part.precision.sag,
          .converged = !body.joint_fit || body.joint_fit->converged,
          .degrees_of_freedom = body.joint_fit ? std::optional(body.joint_fit->freedom) : std::nullopt,
          .moved = body.moved,
          .gap = solid.gap,
          .flaw = solid.flaws.empty() ? "" : flaw_text(solid)};
}

std::vector<int> label_input(const Built& solid, const RepairedMesh& input) {
  std::vector<int> face_of(input.mesh.triangles.size());
  for (const FaceId id : solid.part.faces.ids())
    for (const int t : solid.part.triangles_of(id)) face_of[t] = solid.reported_as[id.index];
  std::vector<int> labels;
  labels.reserve(input.triangle_of_input.size());
  for (const int t : input.triangle_of_input) labels.push_back(t == kNone ? -1 : face_of[t]);
  return labels;
}

std::vector<std::string> notes_on(const RepairCounts& counts, const Built& solid) {
  std::vector<std::string> notes;
  const auto note = [&](int count, std::string_view what) {
    if (count > 0) notes.push_back(fmt::format("{}: {}", what, count));
  };
  note(counts.welded_vertices, "vertices welded to a near one");
  note(counts.dropped_triangles, "degenerate or doubled triangles dropped");
  note(counts.flipped_triangles, "triangles turned over");
  note(counts.closed_holes, "small holes closed");
  note(counts.open_edges, "edges at which the mesh is open");
  note(solid.mends, "faults mended where they lay");
  if (solid.hurried)
    notes.emplace_back(
        "building reached its limit of work or time; faces that were still in doubt are facets or keep their flaws");
  return notes;
}

}  // namespace

FaceType type_of(const MeshPatch& patch, const Face& face) {
  constexpr std::array kTypes{FaceType::plane, FaceType::cylinder, FaceType::cone, FaceType::sphere, FaceType::torus};
  if (patch.kind == PatchKind::analytic) return kTypes[patch.primitive.index()];
  if (face.sweep() != nullptr) return face.sweep()->motion.revolves ? FaceType::revolution : FaceType::extrusion;
  return patch.kind < PatchKind::facets ? FaceType::spline : FaceType::facets;
}

Conversion describe(Body body, const RepairCounts& repairs) {
  Conversion conversion{.faces = report_faces(body),
                        .notes = notes_on(repairs, *body.solid),
                        .step = std::move(body.step),
                        .regularities = std::move(body.regularities),
                        .recognition = std::move(body.recognition),
                        .removal = std::move(body.removal),
                        .solids = keep_solid(body)};
  std::ranges::move(body.notes, std::back_inserter(conversion.notes));
  conversion.summary = summarise(body, conversion.faces);
  if (!body.coverage.shares.empty()) mark_unseen(body, conversion);
  return conversion;
}

Conversion describe(Body body, const RepairedMesh& input) {
  std::vector<int> labels = label_input(*body.solid, input);
  Conversion conversion = describe(std::move(body), input.counts);
  conversion.labels = std::move(labels);
  return conversion;
}

void note_odd_size(double size, bool file_states_unit, Conversion& conversion) {
  // In millimetres. A part of 250 mm is 10 across in inches.
  constexpr double kSmallestUsualSize = 10;
  constexpr double kLargestUsualSize = 20'000;
  conversion.summary.unit_in_doubt = !file_states_unit && (size < kSmallestUsualSize || size > kLargestUsualSize);
  if (size < kSmallestUsualSize && !file_states_unit)
    conversion.notes.push_back(fmt::format("the part is only {:.2g} mm across; if it was drawn in {}, give --units {}",
                                           size, size < 1 ? "metres or inches" : "inches",
                                           size < 1 ? "m or in" : "in"));
  if (size > kLargestUsualSize)
    conversion.notes.push_back(fmt::format("the part is {:.3g} m across; check the unit that it was {}", size / 1000,
                                           file_states_unit ? "exported in, since the file states that" : "drawn in"));
}

void append(Conversion& whole, Conversion body, double instances) {
  const auto area_of = [](const Conversion& conversion) {
    return std::accumulate(conversion.faces.begin(), conversion.faces.end(), 0.0,
                           [](double sum, const FaceReport& face) { return sum + face.area; });
  };
  const double share = area_of(body) / (area_of(whole) + area_of(body));
  const auto both = [&](const Deviation& a, const Deviation& b) {
    return Deviation{std::max(a.max, b.max), std::sqrt(mix(square(a.rms), square(b.rms), share))};
  };
  const Summary& a = whole.summary;
  const Summary& b = body.summary;
  whole.summary = {.solid = (a.solid || whole.faces.empty()) && b.solid,
                   .bodies = a.bodies + static_cast<int>(instances) * b.bodies,
                   .volume = a.volume + instances * b.volume,
                   .analytic_share = mix(a.analytic_share, b.analytic_share, share),
                   .deviation = both(a.deviation, b.deviation),
                   .reverse_deviation = both(a.reverse_deviation, b.reverse_deviation),
                   .tolerance = std::max(a.tolerance, b.tolerance),
                   .rounding = std::max(a.rounding, b.rounding),
                   .sag = std::max(a.sag, b.sag),
                   .converged = a.converged && b.converged,
                   .degrees_of_freedom = b.degrees_of_freedom ? a.degrees_of_freedom.value_or(0) + *b.degrees_of_freedom
                                                              : a.degrees_of_freedom,
                   .moved = std::max(a.moved, b.moved),
                   .gap = std::max(a.gap, b.gap),
                   .flaw = a.flaw.empty() ? b.flaw : a.flaw};
  const int first_id = count_of(whole.faces);
  for (const int label : body.labels) whole.labels.push_back(label < 0 ? label : first_id + label);
  for (FaceReport& face : body.faces) face.id += first_id;
  for (RegularityReport& regularity : body.regularities)
    for (int& face : regularity.faces) face += first_id;
  std::ranges::move(body.regularities, std::back_inserter(whole.regularities));
  Recognition& found = body.recognition;
  for (FeatureReport& feature : found.features)
    for (int& face : feature.faces) face += first_id;
  std::ranges::move(found.features, std::back_inserter(whole.recognition.features));
  std::ranges::move(found.patterns, std::back_inserter(whole.recognition.patterns));
  std::ranges::move(found.alignments, std::back_inserter(whole.recognition.alignments));
  std::ranges::move(found.mirror_planes, std::back_inserter(whole.recognition.mirror_planes));
  std::ranges::move(found.changes, std::back_inserter(whole.recognition.changes));
  std::ranges::move(body.removal.removed, std::back_inserter(whole.removal.removed));
  std::ranges::move(body.removal.kept, std::back_inserter(whole.removal.kept));
  if (body.solids) {
    KeptSolids::Entry& entry = body.solids->entries[0];
    for (int& id : entry.ids) id += first_id;
    if (!whole.solids) whole.solids = std::make_shared<KeptSolids>(KeptSolids{{}, true});
    whole.solids->entries.push_back(std::move(entry));
    whole.solids->are_closed &= body.solids->are_closed;
  }
  whole.recognition.intent += found.intent;
  std::ranges::move(body.faces, std::back_inserter(whole.faces));
  std::ranges::move(body.notes, std::back_inserter(whole.notes));
}

}  // namespace trueup
