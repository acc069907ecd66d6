#include "trueup/fit.hpp"

#include <fmt/format.h>

#include <chrono>
#include <stdexcept>

#include "fitting/fit_faces.hpp"
#include "io/file.hpp"
#include "io/in_source.hpp"
#include "io/text.hpp"
#include "report/text_parts.hpp"
#include "run/parallel.hpp"
#include "solve/language/compile.hpp"
#include "solve/quadric.hpp"

namespace trueup {
namespace {

using solve::Element;
using solve::ElementType;

Quadric quadric_of(const Element& element, double size) {
  const solve::QuadricForm form = form_of(element, size);
  Quadric quadric{element.origin, element.coefficients, form.directions[form.main], form.centre};
  for (const auto& radius : form.radii) quadric.radii.push_back(radius.first);
  constexpr std::array kDegrees{2, 2, 2, 2, 2, 2, 1, 1, 1, 0};
  for (size_t i = 0; i < kDegrees.size(); ++i) quadric.coefficients[i] *= std::pow(element.radius, 1 - kDegrees[i]);
  return quadric;
}

PlanarEllipse ellipse_of(const Element& element, double size) {
  const solve::QuadricForm form = form_of(element, size);
  const auto flat = [](const Vec3& v) { return Vec3{v.x, v.y, 0}; };
  if (form.radii.empty()) return {flat(form.foot), flat(form.directions[1]), INFINITY, INFINITY};
  return {flat(form.foot), flat(form.directions[1]), form.radii.front().first, form.radii.back().first};
}

Shape shape_of(const Element& e, bool planar, double size) {
  const Vec3 flat{e.origin.x, e.origin.y, 0};
  if (planar && e.is(ElementType::plane)) return Line{flat, normalized(cross({0, 0, 1}, e.axis))};
  if (planar && e.is(ElementType::cylinder)) return Circle{flat, e.radius};
  switch (e.type) {
    case ElementType::quadric:
      return planar ? Shape(ellipse_of(e, size)) : quadric_of(e, size);
    case ElementType::point:
      return Point{planar ? flat : e.origin};
    case ElementType::line:
      return Line{e.origin, e.axis};
    case ElementType::direction:
      return Direction{e.axis};
    case ElementType::length:
      return Length{e.radius};
    case ElementType::angle:
      return Angle{e.half_angle};
    default:
      return std::visit([](const auto& primitive) { return Shape(primitive); }, primitive_of(e));
  }
}

/// Each face's sum of squared distances and its number of points, with the unassigned ones at their nearest.
std::vector<std::pair<double, int>> squares_by_face(const solve::Model& model, const solve::Problem& problem) {
  const auto assigned = assign_to_nearest(model, count_of(problem.samples), problem.unassigned);
  std::vector<std::pair<double, int>> sums(problem.samples.size());
  parallel_for(count_of(sums), [&](int id) {
    const auto points = problem.samples[id].points;
    sums[id] = {sum_of_squares(model[id], points) + sum_of_squares(model[id], assigned[id]),
                count_of(points) + count_of(assigned[id])};
  });
  return sums;
}

void report_faces(const LoneFaces& faces, const solve::Problem& problem, const solve::Model& result, Fit& fit) {
  const auto before = squares_by_face(problem.model, problem);
  const auto after = squares_by_face(result, problem);
  const auto rms = [](const std::pair<double, int>& sum) { return std::sqrt(sum.first / std::max(sum.second, 1)); };
  int points = 0;
  for (int id = 0; id < count_of(faces.names); ++id) {
    fit.faces.push_back({faces.names[id], shape_of(result[id], faces.planar, faces.size), after[id].second,
                         problem.samples[id].weight, rms(before[id]), rms(after[id])});
    fit.rms_before += before[id].first;
    fit.rms += after[id].first;
    points += after[id].second;
  }
  fit.rms_before = rms({fit.rms_before, points});
  fit.rms = rms({fit.rms, points});
}

Fit fit_patches(std::span<const Patch> patches, const Constraints& constraints, const FitOptions& options) {
  const auto statements = in_source(constraints.source, [&] { return solve::parse_statements(constraints.text); });
  LoneFaces faces = fit_faces_alone(patches, statements, constraints.source, options);
  solve::Problem problem{.model = solve::Model(faces.size), .unassigned = std::move(faces.unassigned)};
  for (size_t i = 0; i < faces.surfaces.size(); ++i) {
    problem.model.add(faces.surfaces[i]);
    problem.samples.push_back({faces.points[i]});
  }
  solve::Scope scope = faces.scope();
  const auto auxiliaries = in_source(constraints.source, [&] { return compile(statements, scope, problem); });
  const solve::Solution solution = fit_jointly(problem, options);

  Fit fit{.constraints = report_constraints(statements, solution.selection.verdicts, problem.given),
          .options = options,
          .converged = solution.progress.converged,
          .iterations = solution.progress.iterations,
          .degrees_of_freedom = solution.selection.freedom,
          .size = faces.size,
          .notes = std::move(faces.notes)};
  if (!problem.unassigned.empty()) fit.options.distance = Distance::euclidean;
  if (std::string note = report::note_on_missed(patches); !note.empty()) fit.notes.push_back(std::move(note));
  report_faces(faces, problem, solution.model, fit);
  for (const std::string& name : auxiliaries)
    fit.auxiliaries.push_back({name, shape_of(solution.model[scope.element({name})], faces.planar, faces.size)});
  return fit;
}

}  // namespace

Constraints read_constraints(const std::filesystem::path& path) {
  return in_source(path.string(), [&] {
    std::string bytes = io::read_file(path);
    if (!bytes.empty() && !io::looks_like_text(bytes)) throw InputError("is not text; write one constraint a line");
    Constraints constraints{io::decode_names(std::move(bytes)), path.string()};
    solve::parse_statements(constraints.text);
    return constraints;
  });
}

Fit fit(std::span<const Patch> patches, const Constraints& constraints, const FitOptions& options) {
  if (options.threads < 0) throw std::invalid_argument("the number of threads must not be negative");
  if (options.most_iterations < 1) throw std::invalid_argument("a solver needs at least one iteration");
  const auto start = std::chrono::steady_clock::now();
  Fit result;
  with_threads(options.threads, [&] { result = fit_patches(patches, constraints, options); });
  result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return result;
}

}  // namespace trueup
