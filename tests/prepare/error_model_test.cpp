#include "prepare/error_model.hpp"

#include <gtest/gtest.h>

#include "geometry/mesh_repair.hpp"
#include "support/mesh_edits.hpp"
#include "support/parts.hpp"

namespace trueup::test {
namespace {

constexpr double kRounding = 1e-9;
constexpr double kStep = 0.004;
const double kScatterOfStep = kStep / std::sqrt(12.0);

double scatter_of(const Mesh& mesh) { return measure_errors(repair_mesh(mesh, kRounding).mesh, kRounding).scatter; }

TEST(ErrorModel, ACleanExportHasNoScatter) {
  for (const ModelledPart& part :
       {drilled_plate(), filleted_block(), ring(), block_with_free_form_top(), elliptic_prism(), prism_with_flat(24)})
    EXPECT_LT(scatter_of(posed(part.mesh, {0.6, 0, 0.8}, 1, {})), 1e-6);
}

TEST(ErrorModel, AGridShowsOnThePlanesInAnyPose) {
  const Mesh printed = on_grid(posed(drilled_plate().mesh, {0.6, 0, 0.8}, 1, {}), kStep);
  EXPECT_NEAR(scatter_of(posed(printed, {0, 1, 0}, 2, {5, 6, 7})), kScatterOfStep, 0.2 * kScatterOfStep);
}

TEST(ErrorModel, AGridShowsThoughSomeRectanglesStayFlatOnIt) {
  for (int turn = 1; turn <= 12; ++turn)
    EXPECT_GT(scatter_of(on_grid(posed(drilled_plate().mesh, {0.6, 0, 0.8}, 0.37 * turn, {}), kStep)),
              kScatterOfStep / 2);
}

TEST(ErrorModel, AGridAlongThePlanesShowsOnTheBores) {
  EXPECT_NEAR(scatter_of(posed(on_grid(drilled_plate().mesh, kStep), {0, 1, 0}, 2, {})), kScatterOfStep,
              0.5 * kScatterOfStep);
}

}  // namespace
}  // namespace trueup::test
