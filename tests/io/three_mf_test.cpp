#include <zip.h>

#include <map>

#include "io/sample_files.hpp"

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

}  // namespace
}  // namespace trueup::sample_files
