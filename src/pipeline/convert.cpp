#include "trueup/convert.hpp"

#include <fmt/format.h>

#include <numeric>
#include <stdexcept>

#include "geometry/mesh_repair.hpp"
#include "geometry/rounding.hpp"
#include "io/file.hpp"
#include "io/point_columns.hpp"
#include "pipeline/convert_cad.hpp"
#include "pipeline/convert_tessellation.hpp"
#include "pipeline/edit/removals.hpp"
#include "pipeline/find_history.hpp"
#include "pipeline/input/cad_input.hpp"
#include "pipeline/input/mesh_input.hpp"
#include "pipeline/scan/convert_scan.hpp"
#include "run/parallel.hpp"
#include "scan/sample/is_scan.hpp"
#include "segment/walls/find_walls.hpp"
#include "trueup/error.hpp"

namespace trueup {
namespace {

void check(const ConvertOptions& options) {
  if (options.tolerance && (!std::isfinite(*options.tolerance) || *options.tolerance <= 0))
    throw std::invalid_argument("the tolerance must be a positive length");
  if (options.detail && (!std::isfinite(*options.detail) || *options.detail <= 0))
    throw std::invalid_argument("the detail must be a positive length");
  if (options.time_limit && !(*options.time_limit > 0)) throw std::invalid_argument("the time limit must be above 0");
  if (options.min_sides && *options.min_sides < 3) throw std::invalid_argument("a prism has at least 3 sides");
  if (options.threads < 0) throw std::invalid_argument("the number of threads must not be negative");
  if (options.solving.most_iterations < 1) throw std::invalid_argument("a solver needs at least one iteration");
  if (!options.columns.empty()) io::parse_columns(options.columns);
  const BeautifyOptions& priorities = options.beautify;
  const double sum = priorities.accuracy + priorities.quality + priorities.base;
  if (!(std::min({priorities.accuracy, priorities.quality, priorities.base}) >= 0 && sum > 0 && std::isfinite(sum)))
    throw std::invalid_argument("the weights accuracy, quality and base must not be negative, nor all 0");
  for (const auto& [type, commonness] : priorities.commonness)
    if (!(commonness >= 0 && commonness <= 1))
      throw std::invalid_argument(fmt::format("the weight of {} must be from 0 to 1", to_string(type)));
}

void check(const Mesh& mesh, std::string_view source) {
  if (!mesh.materials.empty() && mesh.materials.size() != mesh.triangles.size())
    throw InputError(
        fmt::format("{}: has {} triangles but {} materials", source, mesh.triangles.size(), mesh.materials.size()));
  for (size_t v = 0; v < mesh.vertices.size(); ++v)
    if (!std::isfinite(dot(mesh.vertices[v], mesh.vertices[v])))
      throw InputError(fmt::format("{}: vertex {} has a coordinate that is no finite number", source, v));
  for (size_t t = 0; t < mesh.triangles.size(); ++t)
    for (const int v : mesh.triangles[t])
      if (v < 0 || v >= count_of(mesh.vertices))
        throw InputError(
            fmt::format("{}: triangle {} names vertex {}, but there are {}", source, t, v, mesh.vertices.size()));
}

void check(const Cloud& cloud, std::string_view source) {
  if (!cloud.normals.empty() && cloud.normals.size() != cloud.points.size())
    throw InputError(
        fmt::format("{}: has {} points but {} normals", source, cloud.points.size(), cloud.normals.size()));
  for (size_t i = 0; i < cloud.points.size(); ++i)
    if (std::isinf(dot(cloud.points[i], cloud.points[i])))
      throw InputError(fmt::format("{}: point {} has a coordinate that is infinite or too large", source, i));
}

struct ReadyMesh {
  RepairedMesh repaired;
  double rounding = 0;
  bool is_open_scan = false;
};

bool is_scan(const SurfaceMesh& mesh, double rounding) {
  // A wide tolerance would make any scan look exact.
  const Tolerances stored = estimate_tolerances({size_of(mesh), rounding}, {}, {});
  return scan::is_scan(mesh, stored.size, std::max(stored.noise, stored.searched / 4)) &&
         !walls::has_large_walls(mesh, stored);
}

ReadyMesh prepare(const Mesh& input, const Task& task, Nesting nesting = Nesting::by_place) {
  task.clock.start("repair");
  check(input, task.source);
  const double rounding = input.rounding > 0 ? input.rounding : estimate_rounding(input.vertices);
  // Triangles that closed a scan's holes would pass for seen ones.
  bool is_open_scan = false;
  RepairedMesh repaired = repair_mesh(
      input, rounding, [&](const SurfaceMesh& mesh) { return is_open_scan = is_scan(mesh, rounding); }, nesting);
  if (repaired.mesh.triangles.empty())
    throw InputError(fmt::format("{}: its triangles enclose nothing and cover no area; export it again", task.source));

  return {std::move(repaired), rounding, is_open_scan};
}

Conversion convert_mesh(ReadyMesh&& ready, const Task& task) {
  auto& [repaired, rounding, is_open_scan] = ready;
  task.clock.start("segment");
  Conversion conversion = is_open_scan || is_scan(repaired.mesh, rounding)
                              ? convert_scan(std::move(repaired), task)
                              : convert_tessellation(std::move(repaired), rounding, task);
  conversion.summary.rounding = rounding;
  conversion.summary.seconds = task.clock.stop();
  return conversion;
}

Conversion convert_cloud(const Cloud& cloud, const Task& task) {
  check(cloud, task.source);
  Conversion conversion = convert_points(cloud, task);
  conversion.summary.seconds = task.clock.stop();
  return conversion;
}

Conversion convert_shape(io::Shape shape, const Task& task) {
  if (shape.mesh.triangles.empty())
    return convert_cloud({std::move(shape.mesh.vertices), std::move(shape.normals)}, task);
  ReadyMesh ready = prepare(shape.mesh, task, shape.is_oriented ? Nesting::by_orientation : Nesting::by_place);
  shape = {};
  return convert_mesh(std::move(ready), task);
}

Conversion convert_file(const std::filesystem::path& input, const ConvertOptions& options,
                        UserConstraints& user_constraints, StageClock& clock) {
  auto [shape, labels] = read_mesh_input(input, options.unit, options.columns);
  const Task task{input.string(),           io::stem_of(input), options, user_constraints, clock, {},
                  std::move(shape.volumes), shape.states_unit};
  const std::vector<std::string> notes = shape.notes;
  Conversion conversion = convert_shape(std::move(shape), task);
  conversion.notes.insert(conversion.notes.begin(), notes.begin(), notes.end());
  for (int& label : labels) label = label == kNone ? kNone : conversion.labels[label];
  if (!labels.empty()) conversion.labels = std::move(labels);
  return conversion;
}

Conversion run(const ConvertOptions& options, std::string_view title,
               const std::function<Conversion(UserConstraints&, StageClock&)>& job) {
  check(options);
  const Removals removals(options.remove);
  UserConstraints user_constraints(options.constraints);
  StageClock clock(options);
  Conversion conversion;
  with_threads(options.threads, [&] {
    if (UserConstraints none({}); user_constraints.has_unanchored_hints())
      user_constraints.anchor_hints(job(none, clock).faces);
    conversion = job(user_constraints, clock);
    removals.check_names(conversion.removal);
    conversion.constraints = user_constraints.report();
    conversion.recognition.intent += user_constraints.write_hints();
    if (!options.history) return;
    if (options.before_history) options.before_history(conversion);
    clock.start("history");
    conversion.history = find_history(conversion, title, clock.deadline());
    conversion.summary.seconds = clock.stop();
  });
  conversion.solids = nullptr;
  conversion.summary.timed_out = clock.deadline().has_passed();
  if (conversion.summary.timed_out)
    conversion.notes.emplace_back("the time limit was reached, so this is the best result that there was by then");
  return conversion;
}

}  // namespace

Conversion convert(const Mesh& mesh, const ConvertOptions& options) {
  return run(options, "part", [&](UserConstraints& user_constraints, StageClock& clock) {
    const Task task{"mesh", "part", options, user_constraints, clock};
    return convert_mesh(prepare(mesh, task), task);
  });
}

Conversion convert_cloud(const Cloud& cloud, const ConvertOptions& options) {
  return run(options, "part", [&](UserConstraints& user_constraints, StageClock& clock) {
    return convert_cloud(cloud, {"cloud", "part", options, user_constraints, clock});
  });
}

Conversion convert(const std::filesystem::path& input, const ConvertOptions& options) {
  return run(options, io::stem_of(input), [&](UserConstraints& user_constraints, StageClock& clock) {
    clock.start("read");
    return (is_cad_file(input) ? convert_cad : convert_file)(input, options, user_constraints, clock);
  });
}

}  // namespace trueup
