#include "part/trace_topology.hpp"

#include <gtest/gtest.h>

#include "support/labelled_mesh.hpp"
#include "support/mesh_edits.hpp"
#include "support/modelling.hpp"

namespace trueup::test {
namespace {

constexpr Precision kPrecision{.size = 50, .noise = 1e-6, .loose = 1e-3, .sag = 0.03};
constexpr Vec3 kUp{0, 0, 1};

/// Faces, edges and corners.
std::array<int, 3> counts_of(const Part& part) { return {part.faces.size(), part.edges.size(), part.corners.size()}; }

int edges_that_are(Convexity convexity, const Part& part) {
  int count = 0;
  for (const Edge& edge : part.edges) count += edge.convexity == convexity;
  return count;
}

LabelledMesh block_with(const Mesh& mesh, const std::vector<Primitive>& more) {
  std::vector<Primitive> surfaces = box_planes({40, 30, 10});
  surfaces.insert(surfaces.end(), more.begin(), more.end());
  return labelled(mesh, surfaces);
}

TEST(TraceTopology, ACubeHasTwelveEdgesHoweverFinelyItIsMeshed) {
  const auto [mesh, segmentation] = labelled(gridded_cube(5), box_planes({10, 10, 10}));
  const Part part = trace_topology(mesh, segmentation, kPrecision);
  EXPECT_EQ(counts_of(part), (std::array{6, 12, 8}));
  EXPECT_EQ(edges_that_are(Convexity::convex, part), 12);
  for (const Edge& edge : part.edges) EXPECT_EQ(part.chain_of(edge).size(), 6);
}

TEST(TraceTopology, EachLoopIsClosedAndHasItsFaceOnTheLeft) {
  const auto [mesh, segmentation] = labelled(gridded_cube(2), box_planes({10, 10, 10}));
  const Part part = trace_topology(mesh, segmentation, kPrecision);
  for (const Face& face : part.faces) {
    ASSERT_EQ(face.loops.size(), 1);
    const Loop& loop = face.loops[0];
    ASSERT_EQ(loop.size(), 4);
    EXPECT_NEAR(part.area_within(loop, std::get<Plane>(*face.primitive).axis), 100, 1e-9);
    for (int i = 0; i < 4; ++i) {
      EXPECT_EQ(part.face_of(loop[i]), part.faces.id_of(face));
      EXPECT_EQ(part.end_of(loop[i]), part.start_of(loop[(i + 1) % 4]));
    }
  }
}

TEST(TraceTopology, ABlindHoleHasAConvexMouthAndAConcaveFloor) {
  const Mesh drilled = tessellate(cut(box({0, 0, 0}, {40, 30, 10}), {cylinder(upwards(20, 15, 4), 3, 10)})).mesh;
  const auto [mesh, segmentation] = block_with(drilled, {Cylinder{{20, 15, 0}, kUp, 3}, Plane{{0, 0, 4}, kUp}});
  const Part part = trace_topology(mesh, segmentation, kPrecision);
  EXPECT_EQ(counts_of(part), (std::array{8, 14, 10}));
  EXPECT_EQ(edges_that_are(Convexity::convex, part), 13);
  EXPECT_EQ(edges_that_are(Convexity::concave, part), 1);
  for (const Edge& edge : part.edges) EXPECT_EQ(part.corners[edge.from].arbitrary, edge.from == edge.to);
}

TEST(TraceTopology, AFilletIsTangentOnBothSides) {
  const TopoDS_Shape rounded = fuse(box({0, 0, 0}, {25, 30, 10}), {cylinder(upwards(25, 15, 0), 15, 10)});
  const auto [mesh, segmentation] = block_with(tessellate(rounded).mesh, {Cylinder{{25, 15, 0}, kUp, 15}});
  const Part part = trace_topology(mesh, segmentation, kPrecision);
  EXPECT_EQ(counts_of(part), (std::array{6, 12, 8}));
  EXPECT_EQ(edges_that_are(Convexity::tangent, part), 2);
}

TEST(TraceTopology, AnOpeningHasEdgesWithOneFace) {
  const auto [mesh, segmentation] = block_with(without_top(block().mesh), {});
  const Part part = trace_topology(mesh, segmentation, kPrecision);
  EXPECT_EQ(counts_of(part), (std::array{5, 12, 8}));
  EXPECT_EQ(edges_that_are(Convexity::border, part), 4);
}

TEST(TraceTopology, PiecesOfOnePatchThatLieApartAreSeparateFaces) {
  const Mesh slotted = tessellate(cut(box({0, 0, 0}, {40, 30, 10}), {box({15, -1, 5}, {25, 31, 11})})).mesh;
  const auto [mesh, segmentation] =
      block_with(slotted, {Plane{{15, 0, 0}, {1, 0, 0}}, Plane{{25, 0, 0}, {-1, 0, 0}}, Plane{{0, 0, 5}, kUp}});
  const Part part = trace_topology(mesh, segmentation, kPrecision);
  EXPECT_EQ(counts_of(part), (std::array{10, 24, 16}));
  constexpr int kTop = 5;
  EXPECT_EQ(std::ranges::count(part.samples, kTop, &Part::FaceSamples::patch), 2);
}

TEST(TraceTopology, KinksAreCornersUnlessTheBorderMayBeRagged) {
  const auto [mesh, segmentation] = labelled(gridded_cube(3), {Plane{{0, 0, 10}, kUp}});
  EXPECT_EQ(counts_of(trace_topology(mesh, segmentation, kPrecision)), (std::array{2, 4, 4}));
  EXPECT_EQ(counts_of(trace_without_kinks(mesh, segmentation, kPrecision)), (std::array{2, 1, 1}));
}

TEST(TraceTopology, ABallHasNoEdge) {
  const auto [mesh, segmentation] = labelled(gridded_ball(8, 4), {Sphere{{}, 8}});
  EXPECT_EQ(counts_of(trace_topology(mesh, segmentation, kPrecision)), (std::array{1, 0, 0}));
}

}  // namespace
}  // namespace trueup::test
