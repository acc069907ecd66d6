#include <fmt/core.h>
#include <zip.h>

#include <map>

#include "io/sample_files.hpp"
#include "trueup/convert.hpp"

namespace trueup::sample_files {
namespace {

std::string zipped(const std::map<std::string, std::string>& files) {
  const File file;
  zip_t* archive = zip_open(file.path().c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  for (const auto& [name, content] : files) {
    zip_file_add(archive, name.c_str(), zip_source_buffer(archive, content.data(), content.size(), 0), 0);
  }
  zip_close(archive);
  std::ifstream stream(file.path(), std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

std::string tetrahedron_object() {
  return R"(<object id="1"><mesh><vertices>
    <vertex x="0" y="0" z="0"/><vertex x="1.5" y="0" z="0"/><vertex x="0" y="3" z="0"/><vertex x="0" y="0" z="4"/>
    </vertices><triangles>
    <triangle v1="0" v2="2" v3="1"/><triangle v1="0" v2="1" v3="3"/>
    <triangle v1="0" v2="3" v3="2"/><triangle v1="1" v2="2" v3="3"/>
    </triangles></mesh></object>)";
}

std::string use(const std::string& tag, int id, const std::string& attributes = {}) {
  return "<" + tag + " objectid='" + std::to_string(id) + "' " + attributes + "/>";
}

std::string group(int id, const std::string& components) {
  return "<object id='" + std::to_string(id) + "'><components>" + components + "</components></object>";
}

std::string model(const std::string& objects, const std::string& items, const std::string& attributes = {}) {
  return "<model " + attributes + "><resources>" + objects + "</resources><build>" + items + "</build></model>";
}

std::string plain_model(const std::string& attributes = {}) {
  return model(tetrahedron_object(), use("item", 1), attributes);
}
std::string package(const std::string& xml) { return zipped({{"3D/3dmodel.model", xml}}); }

TEST(Read3mf, UsesItsOwnUnit) {
  const Mesh millimetres = read(package(plain_model()), Unit::metre);
  const Mesh inches = read(package(plain_model("unit='inch'")));
  EXPECT_TRUE(is_tetrahedron(millimetres));
  EXPECT_DOUBLE_EQ(inches.vertices[3].z, 101.6);
  EXPECT_DOUBLE_EQ(inches.rounding, 25.4 * millimetres.rounding);
}

TEST(Read3mf, TellsObjectsOfDifferentMaterialsApart) {
  const auto painted = [](int id, int colour) {
    return "<object id='" + std::to_string(id) + "' pid='9' pindex='" + std::to_string(colour) + "'" +
           tetrahedron_object().substr(std::string_view(R"(<object id="1")").size());
  };
  const Mesh mesh = read(
      package(model(painted(1, 0) + painted(2, 1) + painted(3, 0), use("item", 1) + use("item", 2) + use("item", 3))));
  EXPECT_EQ(mesh.materials, (std::vector{0, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0, 0}));
  EXPECT_TRUE(read(package(plain_model())).materials.empty());
}

TEST(Read3mf, AppliesTheComponentsTransformBeforeTheItems) {
  const std::string shifted = group(2, use("component", 1, "transform='1 0 0 0 1 0 0 0 1 10 0 0'"));
  const std::string turned = use("item", 2, "transform='0 1 0 -1 0 0 0 0 1 0 0 5'");
  const Mesh mesh = read(package(model(tetrahedron_object() + shifted, turned, "unit='centimeter'")));
  EXPECT_EQ(mesh.vertices[1], (Vec3{0, 115, 50}));
  EXPECT_EQ(mesh.triangles.size(), 4U);
}

TEST(Read3mf, KeepsAMirroredCopyFacingOutward) {
  const std::string items = use("item", 1) + use("item", 1, "transform='-2 0 0 0 1 0 0 0 1 0 0 0'");
  EXPECT_DOUBLE_EQ(volume(read(package(model(tetrahedron_object(), items)))), 9);
}

TEST(Read3mf, FollowsPathsAndLeavesOutModifiers) {
  const std::string path = "p:path='/3D/Objects/my%20part.model'";
  const std::string modifier = replaced(tetrahedron_object(), "id=\"1\"", "id='2' type='other'");
  EXPECT_TRUE(is_tetrahedron(read(zipped({
      {"_rels/.rels", "<Relationships><Relationship Type='x/3dmodel' Target='/Root.model'/></Relationships>"},
      {"root.model", model(group(1, use("component", 1, path) + use("component", 2, path)), use("item", 1))},
      {"3D/Objects/my part.model", model(tetrahedron_object() + modifier, "")},
  }))));
}

TEST(Read3mf, RefusesBrokenPackages) {
  expect_refusal(package(plain_model()).substr(0, 100), "damaged or cut short");
  expect_refusal(zipped({{"part.stl", "solid"}}), "without a 3MF model");
  expect_refusal(package(""), "line 1: the XML is broken");
  expect_refusal(package(plain_model().substr(0, 100)), "line 2: the XML is broken");
  expect_refusal(package(plain_model("unit='cubit'")), "the unit 'cubit' is unknown");
  expect_refusal(package(plain_model("requiredextensions='b' xmlns:b='x/beamlattice/2017'")), "beamlattice extension");
  expect_refusal(package(replaced(plain_model(), "1.5", "NaN")), "line 2: expected a finite number for 'x'");
  expect_refusal(package(replaced(plain_model(), "v1=\"1\"", "v1=\"4\"")), "line 5: a triangle uses vertex '4'");
  expect_refusal(package(model(tetrahedron_object(), use("item", 7))), "lacks object '7'");
  expect_refusal(package(model(tetrahedron_object(), "")), "nothing on its build plate");
}

TEST(Read3mf, RefusesWhatWouldGrowWithoutBound) {
  expect_refusal(package(model(group(1, use("component", 2)) + group(2, use("component", 1)), use("item", 1))),
                 "object '1' is a component of itself");
  std::string objects = tetrahedron_object();
  for (int id = 2; id <= 100; ++id) objects += group(id, use("component", id - 1) + use("component", id - 1));
  expect_refusal(package(model(objects, use("item", 100))), "nest more than 64 deep");
  expect_refusal(package(model(objects, use("item", 40))), "export fewer copies");
  expect_refusal(package(plain_model() + std::string(size_t{33} << 20U, ' ')), "unpacks to 33 MiB");
}

/// The vertices and triangles of boxes, each from its low corner to its high one.
std::string boxes(int id, const std::vector<std::array<Vec3, 2>>& all, const std::string& attributes = {}) {
  constexpr std::array<std::array<int, 3>, 12> kSides{{{0, 2, 3},
                                                       {0, 3, 1},
                                                       {4, 5, 7},
                                                       {4, 7, 6},
                                                       {0, 1, 5},
                                                       {0, 5, 4},
                                                       {2, 6, 7},
                                                       {2, 7, 3},
                                                       {0, 4, 6},
                                                       {0, 6, 2},
                                                       {1, 3, 7},
                                                       {1, 7, 5}}};
  std::string vertices;
  std::string triangles;
  for (size_t i = 0; i < all.size(); ++i) {
    for (int k = 0; k < 8; ++k)
      vertices += fmt::format("<vertex x='{}' y='{}' z='{}'/>", all[i][k % 2].x, all[i][k / 2 % 2].y, all[i][k / 4].z);
    for (const auto& [a, b, c] : kSides)
      triangles += fmt::format("<triangle v1='{}' v2='{}' v3='{}'/>", 8 * i + a, 8 * i + b, 8 * i + c);
  }
  return fmt::format("<object id='{}' {}><mesh><vertices>{}</vertices><triangles>{}</triangles></mesh></object>", id,
                     attributes, vertices, triangles);
}

constexpr std::array<Vec3, 2> kBlock{{{0, 0, 0}, {20, 20, 20}}};
constexpr std::array<Vec3, 2> kCore{{{5, 5, 5}, {15, 15, 15}}};
constexpr std::array<Vec3, 2> kShaft{{{5, 5, -1}, {15, 15, 20}}};

Conversion converted(const std::map<std::string, std::string>& files) { return convert(File(zipped(files)).path()); }

TEST(Read3mf, AnObjectInsideAnotherIsNoVoid) {
  const Conversion result =
      converted({{"3D/3dmodel.model", model(boxes(1, {kBlock}) + boxes(2, {kCore}), use("item", 1) + use("item", 2))}});
  EXPECT_NEAR(result.summary.volume, 8000, 1e-6);
  EXPECT_EQ(result.faces.size(), 6U);
}

TEST(Read3mf, AShellThatFacesInwardsIsAVoid) {
  const std::array<Vec3, 2> inwards{{{15, 5, 5}, {5, 15, 15}}};
  EXPECT_NEAR(converted({{"3D/3dmodel.model", model(boxes(1, {kBlock, inwards}), use("item", 1))}}).summary.volume,
              7000, 1e-6);
}

TEST(Read3mf, HeedsPrusaSlicersVolumes) {
  const auto with = [](const std::string& type, int last = 23) {
    return converted(
        {{"3D/3dmodel.model", model(boxes(1, {kBlock, kShaft}), use("item", 1))},
         {"Metadata/Slic3r_PE_model.config",
          fmt::format(
              "<config><object id='1'><metadata key='name' value='tube'/><volume firstid='0' lastid='11'/>"
              "<volume firstid='12' lastid='{}'><metadata key='volume_type' value='{}'/></volume></object></config>",
              last, type)}});
  };
  for (const char* type : {"ParameterModifier", "SupportBlocker", "SupportEnforcer"})
    EXPECT_NEAR(with(type).summary.volume, 8000, 1e-6) << type;
  EXPECT_NEAR(with("ModelPart").summary.volume, 8100, 1e-6);
  const Conversion tube = with("NegativeVolume");
  EXPECT_NEAR(tube.summary.volume, 6000, 1e-6);
  EXPECT_EQ(tube.labels.size(), 24U);
  EXPECT_NE(tube.step.find("MANIFOLD_SOLID_BREP('tube'"), std::string::npos);
  EXPECT_THROW(with("ModelPart", 24), InputError);
}

TEST(Read3mf, ANegativePartCutsOnlyItsOwnObject) {
  const std::array<Vec3, 2> pin{{{8, 8, 2}, {12, 12, 12}}};
  const std::string objects = boxes(1, {kBlock}) + boxes(2, {kShaft}, "type='other'") +
                              group(3, use("component", 1) + use("component", 2)) + boxes(4, {pin});
  const Conversion result = converted({{"3D/3dmodel.model", model(objects, use("item", 3) + use("item", 4))},
                                       {"Metadata/model_settings.config",
                                        "<config><object id='3'><part id='1' subtype='normal_part'/><part id='2' "
                                        "subtype='negative_part'/></object></config>"}});
  EXPECT_NEAR(result.summary.volume, 6000 + 160, 1e-6);
  EXPECT_EQ(result.summary.bodies, 2);
}

TEST(Read3mf, FollowsARelativeTargetAndSaysNothingOfUnits) {
  const Conversion result = converted(
      {{"3D/a.model", plain_model()},
       {"_rels/.rels", "<Relationships><Relationship Type='x/3dmodel' Target='./3D/a.model'/></Relationships>"}});
  EXPECT_NEAR(result.summary.volume, 3, 1e-5);
  EXPECT_TRUE(result.notes.empty());
}

std::string amf_of_tetrahedron(const std::string& rest) {
  std::string text =
      "<?xml version='1.0'?><amf unit='inch'><object id='1'><metadata "
      "type='name'>tip</metadata><color><r>1</r><g>0</g><b>0</b></color><mesh><vertices>";
  for (const Vec3& p : tetrahedron().vertices)
    text += fmt::format("<vertex><coordinates><x>{}</x><y>{}</y><z>{}</z></coordinates></vertex>", p.x, p.y, p.z);
  text += "</vertices><volume>";
  for (const auto& [a, b, c] : tetrahedron().triangles)
    text += fmt::format("<triangle><v1>{}</v1><v2>{}</v2><v3>{}</v3></triangle>", a, b, c);
  return text + "</volume></mesh></object>" + rest + "</amf>";
}

TEST(ReadAmf, HasAUnitANameAndAColourAndMayBeZipped) {
  const Conversion result = converted({{"a.amf", amf_of_tetrahedron("")}});
  EXPECT_NEAR(result.summary.volume / std::pow(25.4, 3), 3, 1e-5);
  EXPECT_NE(result.step.find("MANIFOLD_SOLID_BREP('tip'"), std::string::npos);
  EXPECT_NE(result.step.find("COLOUR_RGB('',1."), std::string::npos);
}

TEST(ReadAmf, AConstellationTurnsAndThenMoves) {
  const Mesh mesh =
      read(amf_of_tetrahedron("<constellation id='2'><instance "
                              "objectid='1'><deltax>10</deltax><rx>90</rx><rz>90</rz></instance></constellation>"));
  ASSERT_EQ(mesh.triangles.size(), 4U);
  EXPECT_LT(norm(mesh.vertices[3] - 25.4 * Vec3{14, 0, 0}), 1e-9);
}

TEST(ReadAmf, RefusesWhatIsCutShortOrEndless) {
  expect_refusal(amf_of_tetrahedron("").substr(0, 400), "XML is broken");
  expect_refusal(amf_of_tetrahedron("<constellation id='2'><instance objectid='3'/></constellation><constellation "
                                    "id='3'><instance objectid='3'/></constellation>"),
                 "nest more than");
}

}  // namespace
}  // namespace trueup::sample_files
