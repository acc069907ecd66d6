#include "pipeline/convert_cad.hpp"

#include <fmt/format.h>

#include "exchange/step/write_step.hpp"
#include "geometry/primitive_ops.hpp"
#include "geometry/rounding.hpp"
#include "io/file.hpp"
#include "pipeline/convert_wireframe.hpp"
#include "pipeline/find_history.hpp"
#include "pipeline/input/cad_input.hpp"
#include "pipeline/output/describe.hpp"
#include "pipeline/output/show.hpp"
#include "scene/deviation_map.hpp"
#include "segment/segment_patches.hpp"
#include "segment/segment_tessellation.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

/// The share of the mesh's sag below which repair may take two of its vertices for one.
constexpr double kWeldedShare = 1e-4;

Frame placed_in(const Frame& outer, const Frame& inner) {
  const Frame turn{{}, outer.x, outer.y, outer.z};
  return {outer.global(inner.origin), turn.global(inner.x), turn.global(inner.y), turn.global(inner.z)};
}

/// How often a product stands in the whole, and where, as far as a page could show it.
struct Instances {
  double count = 0;
  std::vector<Frame> placements;
};

std::vector<Instances> find_instances(const CadModel& model) {
  constexpr size_t kMostShown = 2000;
  std::vector<Instances> all(model.products.size());
  for (int p = count_of(all) - 1; p >= 0; --p) {
    if (all[p].count == 0) all[p] = {1, SceneBody{}.placements};
    for (const Product::Component& component : model.products[p].components) {
      Instances& inner = all[component.product];
      inner.count += all[p].count;
      for (const Frame& outer : all[p].placements)
        if (inner.placements.size() < kMostShown) inner.placements.push_back(placed_in(outer, component.placement));
    }
  }
  return all;
}

/// The mesh only stands in for the input, so its chords are no deviation. Its vertices and the faces' own
/// samples lie on the input.
void measure_against_faces(Built& solid, const CadBody& body, const Sources& sources) {
  const Part& part = solid.part;
  for (const FaceId id : part.faces.ids()) {
    const Face& face = part.faces[id];
    if (face.is_facet) continue;
    FaceDeviation& deviation = solid.deviations[id.index];
    Distances distances;
    distances.add(deviation.vertices.rms(), face.primitive ? 0 : part.mesh_area(face));
    distances.add(deviation.vertices.largest, 0);
    std::vector<int> inputs;
    for (size_t i = 0; face.primitive && i < part.triangles_of(face).size(); ++i)
      inputs.push_back(sources.face_of[part.triangles_of(face)[i]]);
    sort_unique(inputs);
    for (const int input : inputs)
      for (const Axis& sample : body.faces[input].samples)
        distances.add(distance_to(*face.primitive, sample.origin),
                      body.faces[input].area / count_of(body.faces[input].samples));
    deviation.forward = deviation.backward = distances;
  }
  for (const Edge& edge : part.edges)
    if (const Corner& corner = part.corners[edge.from]; !corner.arbitrary)
      solid.deviations[edge.left.index].backward.add(
          norm(corner.position - part.mesh.vertices[part.vertices[edge.from.index]]), 0);
}

/// Each result face takes the colour that covers the most of it.
void paint(const Built& solid, const CadBody& body, const RepairedMesh& input, const WrittenPart& written,
           StepProducts& products) {
  std::vector<std::optional<Colour>> colours(input.mesh.triangles.size());
  for (size_t i = 0; i < input.triangle_of_input.size(); ++i)
    if (const int t = input.triangle_of_input[i]; t != kNone) colours[t] = body.faces[body.face_of[i]].colour;
  for (const FaceId id : solid.file.solid.faces.ids()) {
    std::map<std::optional<Colour>, double> areas;
    for (const int t : solid.part.triangles_of(id)) areas[colours[t]] += norm(input.mesh.area_vector(t));
    const auto& colour = std::ranges::max_element(areas, {}, [](const auto& entry) { return entry.second; })->first;
    if (colour && colour != body.colour) products.paint(written.faces[id.index], *colour);
  }
}

/// A face id for each input face, in place of one for each of its triangles.
std::vector<int> label_faces(const CadBody& body, const std::vector<int>& by_triangle) {
  std::vector<int> labels(body.faces.size(), -1);
  for (size_t t = 0; t < by_triangle.size(); ++t)
    if (labels[body.face_of[t]] < 0) labels[body.face_of[t]] = by_triangle[t];
  return labels;
}

class CadConverter {
 public:
  CadConverter(const ConvertOptions& options, UserConstraints& user_constraints, StageClock& clock, bool align)
      : options_(options),
        user_constraints_(user_constraints),
        clock_(clock),
        view_(align ? std::nullopt : std::optional(View{})),
        products_(file_) {}

  void add(const CadModel& model, const Product& product, const Instances& instances) {
    std::vector<WrittenPart> parts;
    for (const int index : product.bodies) {
      const CadBody& body = model.bodies[index];
      if (body.unmeshed_faces > 0)
        whole_.notes.push_back(
            fmt::format("faces of {} that are broken and were left out: {}", product.name, body.unmeshed_faces));
      if (auto written = add_body(body, product.name, instances)) parts.push_back(std::move(*written));
    }
    products_.add(product.name, parts, product.components);
  }

  Conversion finish(const std::filesystem::path& input) && {
    if (whole_.faces.empty())
      throw InputError(fmt::format("{}: its faces cover no area; export it again", input.string()));
    whole_.step = std::move(file_).finish(io::stem_of(input));
    if (options_.keep_scene) whole_.scene = scene_of(io::stem_of(input), std::move(shown_));
    return std::move(whole_);
  }

 private:
  SegmentedBody segment(const CadBody& body, const RepairedMesh& input, double rounding) const {
    const Tolerances tolerances =
        estimate_tolerances({size_of(input.mesh), rounding}, options_.tolerance, options_.min_sides);
    if (!body.faceted) return segment_patches(body, input, tolerances.size, options_.tolerance);
    Segmentation segmentation = segment_tessellation(input.mesh, tolerances, clock_.deadline());
    const Precision precision = precision_of(tolerances, segmentation);
    return {std::move(segmentation), precision};
  }

  std::optional<WrittenPart> add_body(const CadBody& body, const std::string& name, const Instances& instances) {
    clock_.start("repair");
    const double rounding = body.faceted ? estimate_rounding(body.mesh.vertices) : kWeldedShare * body.sag;
    RepairedMesh input = repair_mesh(body.mesh, rounding);
    if (input.mesh.triangles.empty()) return std::nullopt;
    // The user never saw this mesh, and only its gaps are the input's.
    if (!body.faceted)
      input.counts = {.closed_holes = input.counts.closed_holes, .open_edges = input.counts.open_edges};

    clock_.start("segment");
    const auto [segmentation, precision] = segment(body, input, rounding);
    Job job{input.mesh, precision, name, clock_, faces_named_, view_, names_used_};
    job.needs_own_file = options_.keep_scene;
    Body made = make_body(job, segmentation, body.faceted ? nullptr : &body, options_, user_constraints_);
    Built& solid = *made.solid;
    view_ = solid.view;
    faces_named_ += made.faces_named;
    solid.first_id = count_of(whole_.faces);
    names_used_ = made.names_used;
    if (!body.faceted) measure_against_faces(solid, body, segmentation.sources);

    clock_.start("build");
    const std::vector styles(solid.part.shells.size(), BodyStyle{body.name, body.colour});
    WrittenPart written = add_solid(file_, solid.file, {solid.titles, solid.view, solid.uncertainty, styles});
    paint(solid, body, input, written, products_);
    if (options_.keep_scene) {
      shown_.push_back(scene_body(made, map_deviation(solid.part, input.mesh, body.faceted)));
      shown_.back().placements = instances.placements;
    }
    Conversion one = describe(std::move(made), input);
    one.labels = label_faces(body, one.labels);
    one.summary.rounding = body.faceted ? rounding : 0;
    one.summary.sag = body.faceted ? one.summary.sag : 0;
    for (FaceReport& face : one.faces) face.part = name;
    append(whole_, std::move(one), instances.count);
    return written;
  }

  const ConvertOptions& options_;
  UserConstraints& user_constraints_;
  StageClock& clock_;
  std::optional<View> view_;  ///< The first body chooses it for all.
  std::map<char, int> names_used_;
  int faces_named_ = 0;
  StepFile file_;
  StepProducts products_;
  Conversion whole_;
  std::vector<SceneBody> shown_;
};

Conversion convert_bodies(const CadModel& model, const std::filesystem::path& input, const ConvertOptions& options,
                          UserConstraints& user_constraints, StageClock& clock) {
  const std::vector<Instances> instances = find_instances(model);
  const bool is_assembly = model.products.size() > 1;
  CadConverter converter(options, user_constraints, clock, options.align && !is_assembly);
  for (size_t p = 0; p < model.products.size(); ++p) converter.add(model, model.products[p], instances[p]);
  Conversion conversion = std::move(converter).finish(input);
  conversion.notes.insert(conversion.notes.begin(), model.notes.begin(), model.notes.end());
  if (conversion.solids) conversion.solids->is_assembly = is_assembly;
  if (options.align && is_assembly)
    conversion.notes.emplace_back("an assembly is not aligned, since its parts must keep their places");
  if (!model.curves.empty())
    conversion.notes.push_back(fmt::format("curves that bound no face and were left out: {}", model.curves.size()));
  return conversion;
}

}  // namespace

Conversion convert_cad(const std::filesystem::path& input, const ConvertOptions& options,
                       UserConstraints& user_constraints, StageClock& clock) {
  const CadModel model = read_cad(input);
  Conversion conversion = model.bodies.empty() ? convert_wireframe(model.curves, io::stem_of(input), options)
                                               : convert_bodies(model, input, options, user_constraints, clock);
  if (options.keep_scene && !conversion.scene) conversion.scene = scene_of(io::stem_of(input), {});
  conversion.summary.seconds = clock.stop();
  return conversion;
}

}  // namespace trueup
