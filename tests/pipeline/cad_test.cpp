#include <gtest/gtest.h>

#include <GeomAbs_CurveType.hxx>

#include "support/cad_files.hpp"
#include "support/known_answer.hpp"
#include "support/scratch_folder.hpp"
#include "trueup/cluster.hpp"
#include "trueup/error.hpp"

namespace trueup::test {
namespace {

using enum FaceType;

KnownAnswer plate_answer(double volume, double precision) {
  return {.faces = {{plane, 7}, {cylinder, 2}, {cone, 1}, {sphere, 1}, {torus, 1}},
          .edges = {{.lines = 12, .circles = 7}},
          .radii = {2, 3, 4, 6},
          .volume = volume,
          .precision = precision};
}

std::string refusal(const std::filesystem::path& input) {
  try {
    convert(input);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

class Cad : public testing::Test {
 protected:
  ScratchFolder folder_;
};

TEST_F(Cad, SplinePatchesBecomeWholePrimitives) {
  const double volume = write_spline_plate(folder_ / "plate.step");
  const Conversion result = convert(folder_ / "plate.step");
  expect_answer(result, plate_answer(volume, 1e-7));
  EXPECT_LT(result.summary.deviation.max, 1e-6);
  EXPECT_GT(result.labels.size(), result.faces.size());
  EXPECT_EQ(std::set(result.labels.begin(), result.labels.end()).size(), result.faces.size());
}

TEST_F(Cad, InchesBecomeMillimetres) {
  const double volume = write_spline_plate(folder_ / "plate.step", "INCH");
  ASSERT_NE(folder_.read("plate.step").find("INCH"), std::string::npos);
  expect_answer(convert(folder_ / "plate.step"), plate_answer(volume, 1e-7));
}

TEST_F(Cad, LooseApproximateFacesAreJoined) {
  const double volume = write_loose_plate(folder_ / "plate.igs");
  const Conversion result = convert(folder_ / "plate.igs");
  expect_answer(result, plate_answer(volume, 2e-4));
  EXPECT_LT(result.summary.deviation.max, result.summary.tolerance);
}

TEST_F(Cad, FreeFormFaceKeepsItsSurface) {
  const double volume = write_spline_block_with_free_form_top(folder_ / "block.step");
  const Conversion result = convert(folder_ / "block.step");
  expect_answer(result, {.faces = {{plane, 5}, {spline, 1}}, .volume = volume, .precision = 1e-4});
  EXPECT_NE(result.step.find("B_SPLINE_SURFACE(4,2,"), std::string::npos);
  EXPECT_NE(result.step.find("RATIONAL_B_SPLINE_SURFACE(((1.,1.1,1.),"), std::string::npos);
}

TEST_F(Cad, FacetedStepIsAMesh) {
  const double volume = write_faceted_shaft(folder_ / "shaft.step");
  expect_answer(convert(folder_ / "shaft.step"),
                {.faces = {{plane, 2}, {cylinder, 1}}, .edges = {{.circles = 2}}, .radii = {5}, .volume = volume});
}

TEST_F(Cad, AssemblyKeepsStructureNamesAndColours) {
  const double volume = write_spline_assembly(folder_ / "frame.step");
  const Conversion result = convert(folder_ / "frame.step");
  EXPECT_TRUE(result.summary.solid);
  EXPECT_EQ(result.summary.bodies, 3);
  EXPECT_EQ(result.faces.size(), 9U);
  EXPECT_NEAR(result.summary.volume, volume, 1e-4);

  folder_.write("result.step", result.step);
  const AssemblyFacts before = read_assembly(folder_ / "frame.step");
  const AssemblyFacts after = read_assembly(folder_ / "result.step");
  EXPECT_EQ(after.root, "Gestell für's Bett");
  EXPECT_EQ(after.product_of,
            (std::map<std::string, std::string>{{"unten", "Platte"}, {"links", "Stift"}, {"rechts", "Stift"}}));
  EXPECT_EQ(after.faces_of_colour, (std::map<std::string, int>{{"RED", 5}, {"BLUE", 1}, {"GREEN", 6}}));
  for (const auto& [component, centre] : before.centre_of)
    for (int k = 0; k < 3; ++k) EXPECT_NEAR(after.centre_of.at(component)[k], centre[k], 1e-5) << component;
}

TEST_F(Cad, ResultConvertsToItself) {
  const double volume = write_spline_plate(folder_ / "plate.step");
  folder_.write("once.step", convert(folder_ / "plate.step").step);
  expect_answer(convert(folder_ / "once.step"), plate_answer(volume, 1e-7));
}

TEST_F(Cad, PatchesClusterByTheirPrimitives) {
  write_spline_plate(folder_ / "plate.step");
  write_loose_plate(folder_ / "plate.igs");
  for (const char* name : {"plate.step", "plate.igs"}) {
    std::map<ClusterType, int> types;
    for (const Cluster& cluster : cluster_patches(read_patches(folder_ / name), {.max_degree = 4}).clusters)
      ++types[cluster.type];
    EXPECT_EQ(types, (std::map<ClusterType, int>{{ClusterType::plane, 7},
                                                 {ClusterType::cylinder, 2},
                                                 {ClusterType::cone, 1},
                                                 {ClusterType::sphere, 1},
                                                 {ClusterType::torus, 1}}))
        << name;
  }
}

TEST(CadPatches, PlaneWithRoundedCornersIsFlat) {
  std::vector<Patch> patches(3);
  for (int i = 0; i < 64; ++i) {
    const double u = std::fmod(0.7548776662 * i, 1);
    const double v = std::fmod(0.5698402910 * i, 1);
    patches[0].coordinates.insert(patches[0].coordinates.end(), {10 * u, 10 * v, 1e-8 * u * v});
    patches[1].coordinates.insert(patches[1].coordinates.end(), {10 * u, -2, 10 * v});
    patches[2].coordinates.insert(patches[2].coordinates.end(), {-2, 10 * u, 10 * v});
  }
  const Clustering result = cluster_patches(patches);
  ASSERT_EQ(result.clusters.size(), 3U);
  for (const Cluster& cluster : result.clusters) EXPECT_EQ(cluster.type, ClusterType::plane);
}

TEST_F(Cad, CurvesAloneStayAWireframe) {
  write_wireframe(folder_ / "wires.igs");
  const Conversion result = convert(folder_ / "wires.igs");
  EXPECT_FALSE(result.summary.solid);
  folder_.write("result.step", result.step);
  EXPECT_EQ(read_curve_types(folder_ / "result.step"),
            (std::vector<int>{GeomAbs_Line, GeomAbs_Circle, GeomAbs_Ellipse, GeomAbs_BSplineCurve}));
}

TEST_F(Cad, ByteOrderMarksAndLineEndsChangeNothing) {
  const double volume = write_spline_plate(folder_ / "plate.step");
  write_loose_plate(folder_ / "plate.igs");
  for (const char* name : {"plate.step", "plate.igs"}) {
    std::string text = "\xEF\xBB\xBF";
    for (const char c : folder_.read(name))
      text += c == '\n' ? (std::string_view(name).ends_with("igs") ? "  \r\n \r\n" : "\r\n") : std::string(1, c);
    folder_.write("saved.txt", text);
    expect_answer(convert(folder_ / "saved.txt"), plate_answer(volume, 2e-4));
  }
}

TEST_F(Cad, CutFilesAreRefused) {
  write_spline_plate(folder_ / "plate.step");
  write_loose_plate(folder_ / "plate.igs");
  folder_.write("cut.step", folder_.read("plate.step").substr(0, 5000));
  folder_.write("cut.igs", folder_.read("plate.igs").substr(0, 5000));
  EXPECT_NE(refusal(folder_ / "cut.step").find("cut.step: ends before"), std::string::npos);
  EXPECT_NE(refusal(folder_ / "cut.igs").find("cut.igs: ends before"), std::string::npos);
}

TEST_F(Cad, BrokenEntityIsRefused) {
  write_spline_plate(folder_ / "plate.step");
  std::string text = folder_.read("plate.step");
  text.replace(text.find("ADVANCED_FACE("), 14, "ADVANCED_FACE(((");
  folder_.write("broken.step", text);
  EXPECT_NE(refusal(folder_ / "broken.step").find("broken.step: cannot be read"), std::string::npos)
      << refusal(folder_ / "broken.step");
}

TEST_F(Cad, AFaultInOpenCascadeBecomesAMessage) {
  write_spline_plate(folder_ / "plate.step");
  std::string text = folder_.read("plate.step");
  const size_t reference = text.find('#', text.find("VERTEX_POINT("));
  text.replace(reference, text.find(')', reference) - reference, "$");
  folder_.write("broken.step", text);
  EXPECT_NE(refusal(folder_ / "broken.step").find("broken.step: holds damaged geometry"), std::string::npos)
      << refusal(folder_ / "broken.step");
  EXPECT_TRUE(convert(folder_ / "plate.step").summary.solid);
}

TEST(StepHeader, MayLeaveParametersUnset) {
  const ScratchFolder folder;
  write_spline_plate(folder / "plate.step");
  std::string text = folder.read("plate.step");
  text.replace(text.find("'Unknown')"), 9, "$");
  folder.write("plate.step", text);
  EXPECT_TRUE(convert(folder / "plate.step").summary.solid);
}

}  // namespace
}  // namespace trueup::test
