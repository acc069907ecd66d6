#include "intent/selector.hpp"

#include <gtest/gtest.h>

#include "geometry/mesh_repair.hpp"
#include "part/trace_topology.hpp"
#include "segment/segment_tessellation.hpp"
#include "support/parts.hpp"

namespace trueup::test {
namespace {

using intent::Outcome;

/// Decides links on a block's six planes.
class Selecting : public testing::Test {
 protected:
  /// Each in a regularity of its own, all in one round.
  std::vector<Outcome> decide(const std::vector<intent::Link>& links) {
    const size_t before = design_.regularities.size();
    intent::Proposals proposals;
    proposals.reserve(links.size());
    for (const intent::Link& link : links) proposals.push_back({RegularityType::special_value, {link}});
    selector_.decide(proposals);
    std::vector<Outcome> outcomes;
    for (size_t i = before; i < design_.regularities.size(); ++i)
      outcomes.push_back(design_.regularities[i].links[0].outcome);
    return outcomes;
  }

  SurfaceMesh mesh_ = repair_mesh(block().mesh, 1e-9).mesh;
  Tolerances tolerances_ = estimate_tolerances({size_of(mesh_), 1e-9}, {}, {});
  Segmentation segmentation_ = segment_tessellation(mesh_, tolerances_, {});
  Part part_ = trace_topology(mesh_, segmentation_, precision_of(tolerances_, segmentation_));
  Support support_ = support_of(mesh_, segmentation_, part_.precision, nullptr);
  intent::Design design_{part_, support_, 1.0};
  BeautifyOptions options_;
  Budget budget_;
  intent::Selector selector_{design_, options_, {}, budget_};
};

TEST_F(Selecting, AnObjectWhoseDefinitionWasGivenUpIsDefinedAgainWhenItIsNeeded) {
  const int point = design_.add_auxiliary({.origin = design_.model[0].origin});
  design_.define(point, solve::touching(design_.model, 0, point));
  // To first order a point can lie on a plane and 0.1 from a point that is 5 below it. In truth it cannot, and the
  // whole round is given up.
  const int below = design_.add_auxiliary(
      {.origin = design_.model[0].origin - 5 * design_.model[0].axis + Vec3{30, 0, 0}, .fixed = true});
  const auto apart = solve::sum_of(solve::measure(solve::Quantity::distance, point, below));
  ASSERT_FALSE(intent::Link{.outcome = decide({{solve::equal(apart, 0.1), {1}}})[0]}.holds());

  const int probe =
      design_.add_auxiliary({.origin = design_.model[0].origin + 0.3 * design_.model[0].axis, .fixed = true});
  const auto height = solve::sum_of(solve::measure(solve::Quantity::along, point, probe, 0));
  ASSERT_EQ(decide({{solve::equal(height, 0), {0}}})[0], Outcome::enforced);
  EXPECT_LT(violation(design_.model, design_.definition_of(point)), 1e-6);
}

TEST_F(Selecting, PastTheBudgetLinksAreSkipped) {
  budget_ = Budget(1);
  const auto outcomes = decide({{solve::parallel(0, 1), {0, 1}}, {solve::parallel(2, 3), {2, 3}}});
  EXPECT_EQ(outcomes, (std::vector{Outcome::enforced, Outcome::skipped}));
}

}  // namespace
}  // namespace trueup::test
