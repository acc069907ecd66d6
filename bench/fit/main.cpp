// Fits one generated scene, and prints a line of JSON.
// Usage: bench_fit SOLVER|ceres DISTANCE FACES POINTS_PER_FACE NOISE

#include <fmt/core.h>

#include <span>

#include "geometry/primitive_ops.hpp"
#include "with_ceres.hpp"

namespace trueup::bench {
namespace {

std::vector<Primitive> surfaces_of(const Fit& fit) {
  std::vector<Primitive> surfaces;
  for (const FittedFace& face : fit.faces)
    std::visit(
        [&](const auto& shape) {
          if constexpr (std::is_constructible_v<Primitive, decltype(shape)>) surfaces.emplace_back(shape);
        },
        face.shape);
  return surfaces;
}

double rms_of(const Scene& scene, std::span<const Primitive> surfaces) {
  double squares = 0;
  double count = 0;
  for (size_t face = 0; face < surfaces.size(); ++face) {
    const std::vector<double>& c = scene.patches[face].coordinates;
    for (size_t i = 0; i < c.size(); i += 3, ++count)
      squares += square(distance_to(surfaces[face], {c[i], c[i + 1], c[i + 2]}));
  }
  return std::sqrt(squares / count);
}

template <class Choice>
Choice named(std::string_view name) {
  for (int i = 1; i < 3; ++i)
    if (to_string(static_cast<Choice>(i)) == name) return static_cast<Choice>(i);
  return {};
}

void run(const std::vector<std::string>& words) {
  Scene scene = make_scene(std::stoi(words[2]), std::stoi(words[3]), std::stod(words[4]));
  const bool is_baseline = words[0] == "ceres";
  const Constraints constraints = is_baseline ? Scene{scene.truth}.constraints() : scene.constraints();
  const Fit ours = fit(scene.patches, constraints, {{named<Solver>(words[0]), named<Distance>(words[1])}});
  const Outcome outcome =
      is_baseline ? fit_with_ceres(scene, surfaces_of(ours)) : Outcome{ours.seconds, surfaces_of(ours), ours.converged};
  fmt::print(R"({{"constraints": {}, "seconds": {}, "converged": {}, "rms_ratio": {}, "violation": {}}})"
             "\n",
             scene.relations.size(), outcome.seconds, outcome.converged,
             rms_of(scene, outcome.surfaces) / scene.true_rms,
             largest_violation(scene, outcome.surfaces, ours.size) / ours.size);
}

}  // namespace
}  // namespace trueup::bench

int main(int argc, char** argv) {
  if (argc != 6) return 2;
  trueup::bench::run({argv + 1, argv + argc});
}
