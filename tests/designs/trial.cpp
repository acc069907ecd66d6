#include "designs/trial.hpp"

#include <fmt/core.h>

#include <BRepBuilderAPI_Copy.hxx>

#include "designs/dice.hpp"
#include "support/command.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"
#include "trueup/output.hpp"

namespace trueup::designs {

Mesh tessellation_of(const Specimen& specimen) {
  Dice dice(specimen.seed, Dice::Purpose::mesh);
  const double sag = dice.one_of({1e-4, 2e-4, 5e-4, 1e-3, 2e-3}) * specimen.truth.size;
  const double angle = dice.one_of({10, 15, 20, 30, 40}) * kDegree;
  return test::tessellate(BRepBuilderAPI_Copy(specimen.solid), sag, angle).mesh;
}

Mesh rounded(const Mesh& mesh, const Specimen& specimen) {
  constexpr double kGrid = 5e-5;
  Dice dice(specimen.seed, Dice::Purpose::spoil);
  const Vec3 axis = dice.direction();
  const double angle = dice.between(1, 3);
  return test::posed(test::on_grid(test::posed(mesh, axis, angle, {}), kGrid * specimen.truth.size), axis, -angle, {});
}

void write_stl(const Mesh& mesh, const std::filesystem::path& path) {
  write_outputs(std::array{Output{path, test::stl_text_of(mesh)}});
}

Score try_trueup(const Specimen& specimen, const std::filesystem::path& mesh, const std::filesystem::path& result,
                 double tolerance) {
  const test::ScratchFolder folder;
  std::filesystem::copy_file(mesh, folder / "part.stl");
  const int status = test::run_trueup(folder, "part.stl -o part.step").status;
  const std::string step = folder.read("part.step");
  if (step.empty()) return {.faults = {fmt::format("no-result-with-status-{}", status)}};
  write_outputs(std::array{Output{result, step}});
  return score(specimen.truth, survey(test::read_shape(step)), tolerance);
}

}  // namespace trueup::designs
