// The package's Python code checks the arrays' shapes, and makes typed results of the JSON reports.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "interruptible.hpp"
#include "trueup/drawing.hpp"
#include "trueup/error.hpp"
#include "trueup/fit.hpp"
#include "trueup/output.hpp"
#include "trueup/report.hpp"

namespace trueup::python {
namespace {

namespace py = pybind11;
using Path = std::filesystem::path;
template <class Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;
using NamedPoints = std::vector<std::pair<std::string, Array<double>>>;
using PatchSource = std::variant<Path, std::vector<Patch>>;

/// File names need not be UTF-8.
py::str decoded(std::string_view text) {
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): the size is given.
  return py::reinterpret_steal<py::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

template <class Row, class Number>
std::vector<Row> rows_of(const Array<Number>& array) {
  const auto numbers = array.template unchecked<2>();
  if (numbers.shape(1) != 3) throw std::invalid_argument("expected an array with three columns");
  std::vector<Row> rows(numbers.shape(0));
  for (py::ssize_t i = 0; i < numbers.shape(0); ++i) rows[i] = {numbers(i, 0), numbers(i, 1), numbers(i, 2)};
  return rows;
}

PatchSource source_of(const std::variant<Path, NamedPoints>& given) {
  if (const auto* path = std::get_if<Path>(&given)) return *path;
  std::vector<Patch> patches;
  for (const auto& [name, points] : std::get<NamedPoints>(given))
    patches.push_back({name, static_cast<int>(points.shape(1)), {points.data(), points.data() + points.size()}});
  return patches;
}

ConvertOptions with(ConvertOptions options, const Checkpoint& checkpoint) {
  options.keep_scene = true;
  options.on_stage = [checkpoint](std::string_view) { checkpoint(); };
  return options;
}

auto convert_arrays(const Array<double>& points, const Array<int>& triangles, const Array<double>& normals,
                    const ConvertOptions& options) {
  return interruptibly([options, mesh = Mesh{rows_of<Vec3>(points), rows_of<std::array<int, 3>>(triangles)},
                        normals = rows_of<Vec3>(normals)](const Checkpoint& checkpoint) mutable {
    scale_to_millimetres(mesh, options.unit);
    if (!mesh.triangles.empty()) return convert(mesh, with(options, checkpoint));
    return convert_cloud({std::move(mesh.vertices), std::move(normals)}, with(options, checkpoint));
  });
}

using Texts = std::vector<std::string>;

Texts cluster(const std::variant<Path, NamedPoints>& given, const ClusterOptions& options) {
  return *interruptibly([options, source = source_of(given)](const Checkpoint& checkpoint) mutable {
    if (const auto* path = std::get_if<Path>(&source)) source = read_patches(*path);
    checkpoint();
    const auto& patches = std::get<1>(source);
    const Clustering clustering = cluster_patches(patches, options);
    return Texts{to_json(clustering, patches), to_text(clustering, patches)};
  });
}

Texts fit_patches(const std::variant<Path, NamedPoints>& given, const Constraints& constraints,
                  const SolverOptions& solving, int threads) {
  return *interruptibly([=, source = source_of(given)](const Checkpoint& checkpoint) mutable {
    if (const auto* path = std::get_if<Path>(&source)) source = read_points(*path);
    checkpoint();
    const Fit result = fit(std::get<1>(source), constraints, {solving, threads});
    return Texts{to_json(result), to_text(result)};
  });
}

py::tuple report_and_summary(const Texts& texts) { return py::make_tuple(decoded(texts[0]), decoded(texts[1])); }

void bind_errors(py::module_& module) {
  static const py::handle input = py::exception<InputError>(module, "InputError", PyExc_ValueError).release();
  static const py::handle output = py::exception<OutputError>(module, "OutputError", PyExc_OSError).release();
  py::register_local_exception_translator(
      [](std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param)
        try {
          if (thrown) std::rethrow_exception(thrown);
        } catch (const InputError& error) {
          py::set_error(input, decoded(error.what()));
        } catch (const OutputError& error) {
          py::set_error(output, decoded(error.what()));
        }
      });
}

double& weight_named(const std::string& name, BeautifyOptions& options) {
  if (name == "accuracy") return options.accuracy;
  if (name == "quality") return options.quality;
  if (name == "base") return options.base;
  for (int type = 0; type < kRegularityTypes; ++type)
    if (name == to_string(static_cast<RegularityType>(type)))
      return options.commonness[static_cast<RegularityType>(type)];
  throw std::invalid_argument("'" + name + "' is neither accuracy, quality or base, nor a type of regularity");
}

/// Each enumeration goes by its number; the package knows the names.
void bind_options(py::module_& module) {
  py::class_<Constraints>(module, "Constraints").def(py::init([](std::string text) {
    return Constraints{std::move(text)};
  }));
  py::class_<SolverOptions>(module, "SolverOptions")
      .def(py::init([](int solver, int distance, std::uint64_t seed, int iterations) {
        return SolverOptions{static_cast<Solver>(solver), static_cast<Distance>(distance), seed, iterations};
      }));
  py::class_<BeautifyOptions>(module, "BeautifyOptions")
      .def(py::init([](bool enabled, int solvability, const std::map<std::string, double>& weights,
                       const std::vector<int>& rules) {
        BeautifyOptions options{.enabled = enabled, .solvability = static_cast<Solvability>(solvability)};
        for (const auto& [name, weight] : weights) weight_named(name, options) = weight;
        options.pattern_rules.clear();
        for (const int rule : rules) options.pattern_rules.push_back(static_cast<PatternRule>(rule));
        return options;
      }));
  py::class_<ConvertOptions>(module, "ConvertOptions")
      .def(py::init([](std::optional<double> tolerance, std::optional<int> min_sides, int unit, int threads,
                       const Constraints& constraints, const SolverOptions& solving, const BeautifyOptions& beautify,
                       bool align, std::optional<double> time_limit, bool keep_bodies, bool keep_clutter,
                       std::optional<double> detail, bool history, std::vector<std::string> remove,
                       std::string columns) {
        return ConvertOptions{tolerance,
                              min_sides,
                              static_cast<Unit>(unit),
                              threads,
                              {},
                              constraints,
                              solving,
                              beautify,
                              align,
                              false,
                              time_limit,
                              keep_bodies,
                              keep_clutter,
                              detail,
                              history,
                              std::move(remove),
                              std::move(columns)};
      }));
  py::class_<ClusterOptions>(module, "ClusterOptions")
      .def(py::init([](int max_degree, std::optional<double> tolerance, std::optional<int> clusters, int stop, int form,
                       double lambda, int threads) {
        return ClusterOptions{.max_degree = max_degree,
                              .tolerance = tolerance,
                              .clusters = clusters,
                              .stop = static_cast<ClusterStop>(stop),
                              .form = static_cast<ClusterForm>(form),
                              .lambda = lambda,
                              .threads = threads};
      }));
}

template <class Result>
auto bind_result(py::module_& module, const char* name) {
  return py::class_<Result, std::shared_ptr<Result>>(module, name)
      .def("json", [](const Result& result) { return to_json(result); })
      .def("text", [](const Result& result) { return decoded(to_text(result)); });
}

void bind_results(py::module_& module) {
  bind_result<DrawingConversion>(module, "DrawingConversion").def("dxf", [](const DrawingConversion& result) {
    return py::bytes(result.dxf);
  });
  bind_result<Conversion>(module, "Conversion")
      .def("step", [](const Conversion& result) { return decoded(result.step); })
      .def("intent", &to_intent)
      .def("history_files",
           [](const Conversion& result) {
             const History history = result.history.value_or(History{});
             return std::tuple(history.script, history.freecad, history.openscad);
           })
      .def("labels",
           [](const Conversion& result) { return py::array_t<int>(std::ssize(result.labels), result.labels.data()); })
      .def("html", [](const std::shared_ptr<Conversion>& result) {
        return *interruptibly([result](const Checkpoint&) { return to_html(*result); });
      });
}

void bind_functions(py::module_& module) {
  module.def("is_drawing", &is_drawing);
  module.def("read_constraints", &read_constraints);
  module.def("convert_file", [](const Path& path, const ConvertOptions& options) {
    return interruptibly([=](const Checkpoint& checkpoint) { return convert(path, with(options, checkpoint)); });
  });
  module.def("convert_drawing", [](const Path& path, const ConvertOptions& options) {
    return interruptibly(
        [=](const Checkpoint& checkpoint) { return convert_drawing(path, with(options, checkpoint)); });
  });
  module.def("convert_arrays", &convert_arrays);
  module.def("cluster", [](const std::variant<Path, NamedPoints>& given, const ClusterOptions& options) {
    return report_and_summary(cluster(given, options));
  });
  module.def("fit", [](const std::variant<Path, NamedPoints>& given, const Constraints& constraints,
                       const SolverOptions& solving,
                       int threads) { return report_and_summary(fit_patches(given, constraints, solving, threads)); });
  module.def("write_outputs", [](const std::vector<std::pair<Path, std::string>>& files) {
    const py::gil_scoped_release release;
    std::vector<Output> outputs;
    outputs.reserve(files.size());
    for (const auto& [path, content] : files) outputs.push_back({path, content});
    write_outputs(outputs);
  });
}

}  // namespace
}  // namespace trueup::python

PYBIND11_MODULE(_core, module) {
  module.attr("version") = TRUEUP_VERSION;
  trueup::python::bind_errors(module);
  trueup::python::bind_options(module);
  trueup::python::bind_results(module);
  trueup::python::bind_functions(module);
}
