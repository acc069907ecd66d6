#include "segment/improve.hpp"

#include <gtest/gtest.h>

#include "geometry/mesh_repair.hpp"
#include "segment/facets.hpp"
#include "segment/segment_tessellation.hpp"
#include "support/modelling.hpp"

namespace trueup::test {
namespace {

/// Planes, cylinders, cones, spheres, tori and free-form faces.
using Counts = std::array<int, 6>;

/// Starts the moves from a segmentation that a test has spoilt.
class Improving {
 public:
  explicit Improving(const ModelledPart& part)
      : mesh_(repair_mesh(part.mesh, 1e-9).mesh),
        tolerances_(estimate_tolerances({size_of(mesh_), 1e-9}, {}, {})),
        start_(segment_tessellation(mesh_, tolerances_, {})),
        graph_(find_facets(mesh_, tolerances_.noise)),
        cost_(graph_, tolerances_, habits_of(mesh_, start_, tolerances_)) {}

  Segmentation& start() { return start_; }
  const Cost& cost() const { return cost_; }

  template <class Shape>
  MeshPatch& first() {
    return *std::ranges::find_if(start_.patches, [](const MeshPatch& patch) {
      return patch.kind == PatchKind::analytic && std::holds_alternative<Shape>(patch.primitive);
    });
  }

  void shatter() {
    start_.patch_of = graph_.facet_of;
    start_.patches.clear();
    for (const Facet& facet : graph_.facets) start_.patches.push_back({.primitive = facet.plane()});
  }

  Counts run(const Budget& budget = {}) {
    Partition partition(cost_, start_);
    improve(partition, cost_, budget);
    partition.write_to(start_);
    Counts counts{};
    for (const MeshPatch& patch : start_.patches)
      ++counts[patch.kind == PatchKind::analytic ? patch.primitive.index() : 5];
    return counts;
  }

 private:
  SurfaceMesh mesh_;
  Tolerances tolerances_;
  Segmentation start_;
  FacetGraph graph_;
  Cost cost_;
};

TEST(Improve, FacetsAloneBecomeTheDesignersFaces) {
  for (const auto& [part, counts] : {std::pair(drilled_plate(), Counts{6, 3}),
                                     {chamfered_shaft(), {2, 1, 2}},
                                     {block_with_boss(), {7, 1, 0, 0, 1}}}) {
    Improving improving(part);
    improving.shatter();
    EXPECT_EQ(improving.run(), counts);
  }
}

TEST(Improve, AHexagonAndAFlatStayPlanes) {
  for (const auto& [part, counts] :
       {std::pair(shaft_with_hexagonal_socket(), Counts{9, 1}), {shaft_with_flat(), {4, 1}}}) {
    Improving improving(part);
    improving.shatter();
    EXPECT_EQ(improving.run(), counts);
  }
}

TEST(Improve, AConeWithNoTaperIsACylinder) {
  Improving improving(drilled_plate());
  MeshPatch& patch = improving.first<Cylinder>();
  const Cylinder bore = std::get<Cylinder>(patch.primitive);
  patch.primitive = Cone{bore.origin, bore.axis, bore.radius, 1e-8};
  EXPECT_EQ(improving.run(), (Counts{6, 3}));
}

TEST(Improve, PrimitivesAreCarvedFromAFreeFormRegion) {
  Improving improving(block_with_boss());
  Segmentation& start = improving.start();
  const auto index_of = [&](const MeshPatch& patch) { return static_cast<int>(&patch - start.patches.data()); };
  const int torus = index_of(improving.first<Torus>());
  std::ranges::replace(start.patch_of, index_of(improving.first<Cylinder>()), torus);
  start.patches[torus].kind = PatchKind::spline;
  EXPECT_EQ(improving.run(), (Counts{7, 1, 0, 0, 1}));
}

TEST(Improve, AFreeFormFaceStaysWhole) {
  EXPECT_EQ(Improving(block_with_free_form_top()).run(), (Counts{5, 0, 0, 0, 0, 1}));
  EXPECT_EQ(Improving(elliptic_prism()).run(), (Counts{2, 0, 0, 0, 0, 1}));
}

TEST(Improve, ALoneTriangleOfAFreeFormFaceIsNoPlane) {
  Improving improving(block_with_free_form_top());
  Segmentation& start = improving.start();
  const SurfaceMesh& mesh = improving.cost().mesh();
  const auto is_free = [&](int t) { return start.patches[start.patch_of[t]].kind == PatchKind::spline; };
  int inner = 0;
  while (!(is_free(inner) &&
           std::ranges::all_of(std::array{0, 1, 2}, [&](int k) { return is_free(mesh.across(3 * inner + k)); })))
    ++inner;
  start.patch_of[inner] = count_of(start.patches);
  start.patches.push_back({.primitive = Plane{mesh.corners(inner)[0], normalized(mesh.area_vector(inner))}});
  EXPECT_EQ(improving.run(), (Counts{5, 0, 0, 0, 0, 1}));
}

TEST(Improve, PastTheBudgetNothingMoves) {
  Improving improving(drilled_plate());
  improving.shatter();
  const int facets = count_of(improving.start().patches);
  EXPECT_EQ(improving.run(Budget(0)), Counts{facets});
}

TEST(Cost, ATriangleIsFreeOnItsOwnSurfaceAndHopelessOnAnother) {
  Improving improving(drilled_plate());
  const Segmentation& start = improving.start();
  for (int t = 0; t < count_of(start.patch_of); ++t) {
    const MeshPatch& patch = start.patches[start.patch_of[t]];
    const double sense = patch.reversed ? -1 : 1;
    EXPECT_LT(improving.cost().of_triangle({patch.primitive, sense}, t), 0.1);
    EXPECT_EQ(improving.cost().of_triangle({Sphere{{}, 100}}, t), Cost::kHopeless);
  }
}

TEST(Habits, OpenScadDrawsSmallCirclesWithFewSides) {
  EXPECT_TRUE(is_default_step(kTurn / 5, 1.5, 1e-5));
  EXPECT_TRUE(is_default_step(kTurn / 6, 1.75, 1e-5));
  EXPECT_TRUE(is_default_step(kTurn / 30, 50, 1e-5));
  EXPECT_FALSE(is_default_step(kTurn / 5, 3, 1e-5));
  EXPECT_FALSE(is_default_step(kTurn / 6, std::sqrt(3.0), 1e-5));
}

}  // namespace
}  // namespace trueup::test
