#include <limits>
#include <random>

#include "io/sample_files.hpp"

namespace trueup::sample_files {
namespace {

std::string binary_stl(std::string header = {}, uint32_t count = 4) {
  header.resize(80, ' ');
  std::string bytes = header + bytes_of(count);
  const std::vector<Vec3> points = corners(tetrahedron());
  for (size_t i = 0; i < points.size(); ++i) {
    if (i % 3 == 0) bytes.append(12, '\0');
    for (int axis = 0; axis < 3; ++axis) bytes += bytes_of(static_cast<float>(points[i][axis]));
    if (i % 3 == 2) bytes.append(2, '\0');
  }
  return bytes;
}

std::string text_stl() {
  std::string text = "solid a part\n";
  const std::vector<Vec3> points = corners(tetrahedron());
  for (size_t i = 0; i < points.size(); ++i) {
    if (i % 3 == 0) text += "facet normal 0 0 0\nouter loop\n";
    text += "vertex";
    for (int axis = 0; axis < 3; ++axis) text += " " + std::to_string(points[i][axis]);
    text += i % 3 == 2 ? "\nendloop\nendfacet\n" : "\n";
  }
  return text + "endsolid a part\n";
}

std::string points() { return "0 0 0\n1.5 0 0\n0 3 0\n0 0 4\n"; }
std::string faces() { return "3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3\n"; }
std::string obj_points() { return "v 0 0 0\nv 1.5 0 0\nv 0 3 0\nv 0 0 4\n"; }
std::string obj() { return obj_points() + "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"; }
std::string off() { return "OFF\n4 4 0\n" + points() + faces(); }

std::string ply_points() {
  return "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n";
}
std::string ply() {
  return ply_points() + "element face 4\nproperty list uchar int vertex_indices\nend_header\n" + points() + faces();
}

/// Faces first, mixed types, axes out of order, and things to skip.
std::string binary_ply(std::endian order, const std::string& line_end = "\n") {
  std::string bytes =
      replaced(std::string("ply\nformat binary_") + (order == std::endian::big ? "big" : "little") +
                   "_endian 1.0\ncomment end_header in C:\\\n"
                   "element face 4\nproperty uchar flag\nproperty list ushort uint vertex_index\n"
                   "element note 1\nproperty list uchar short data\n"
                   "element vertex 4\nproperty short z\nproperty double x\nproperty float32 y\nend_header\n",
               "\n", line_end);
  const Mesh mesh = tetrahedron();
  for (const auto& triangle : mesh.triangles) {
    bytes += '\n' + bytes_of<uint16_t>(3, order);
    for (const int v : triangle) bytes += bytes_of(v, order);
  }
  bytes += "\2abcd";
  for (const Vec3& p : mesh.vertices) {
    bytes +=
        bytes_of(static_cast<int16_t>(p.z), order) + bytes_of(p.x, order) + bytes_of(static_cast<float>(p.y), order);
  }
  return bytes;
}

std::string utf16(const std::string& text, std::endian order, bool mark) {
  std::string bytes = mark ? bytes_of<uint16_t>(0xfeff, order) : "";
  for (const char c : text) bytes += bytes_of<uint16_t>(c, order);
  return bytes;
}

TEST(ReadMesh, TakesEveryTextFormatInEverySpelling) {
  for (const std::string& text : {text_stl(), obj(), off(), ply()}) {
    std::string upper = text;
    std::ranges::transform(text, upper.begin(), [](char c) { return static_cast<char>(std::toupper(c)); });
    for (const std::string& spelling :
         {text, upper, "\xef\xbb\xbf" + text, replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"),
          replaced(text, "\n", " \n\n"), replaced(text, " ", "\t"), text.substr(0, text.size() - 1), text + '\x1a',
          replaced(text, "1.5", "1,5"), replaced(replaced(text, "1.500000", "1.5"), "1.5", "+0.15D+01"),
          utf16(text, std::endian::little, true), utf16(text, std::endian::big, true),
          utf16(text, std::endian::little, false), utf16(text, std::endian::big, false)}) {
      EXPECT_TRUE(is_tetrahedron(read(spelling))) << spelling;
    }
  }
}

TEST(ReadMesh, ScalesPointsAndRoundingByTheUnit) {
  const std::string text = replaced(obj(), "1.5", "1.52347");
  EXPECT_NEAR(read(text).rounding, 5e-6, 5e-7);
  EXPECT_DOUBLE_EQ(read(text, Unit::inch).rounding, 25.4 * read(text).rounding);
  EXPECT_EQ(read(text, Unit::centimetre).vertices[3].z, 40);
  EXPECT_EQ(read(text, Unit::metre).vertices[3].z, 4000);
}

TEST(ReadMesh, SaysWhatAFileIsInstead) {
  expect_refusal("", "is empty");
  expect_refusal("\n<!DOCTYPE html>\n<html>", "is a web page");
  expect_refusal("version https://git-lfs.github.com/spec/v1\n", "git lfs pull");
  expect_refusal("ISO-10303-21;\n", "is a STEP file");
  expect_refusal("\x1f\x8b\x08", "gzip");
  expect_refusal("Dear reader", "starts with 'Dear'");
  expect_refusal(points(), "point cloud");
  expect_refusal(obj_points(), "holds 4 points but no faces");
  expect_refusal("solid\nendsolid\n", "holds no triangles");
  EXPECT_EQ(refusal_of_path(std::filesystem::temp_directory_path()), "is a folder; name a file in it");
  EXPECT_EQ(refusal_of_path(File().path() / "none"), "cannot be opened: Not a directory");
}

TEST(ReadMesh, DamageGivesAMessageOrASoundMesh) {
  std::mt19937 random(1);
  for (const std::string& sound : {binary_stl(), text_stl(), obj(), off(), ply(), binary_ply(std::endian::big)}) {
    for (int trial = 0; trial < 300; ++trial) {
      std::string bytes = sound;
      bytes[random() % bytes.size()] = static_cast<char>(random());
      if (trial % 2 == 0) bytes.resize(random() % bytes.size());
      if (refusal(bytes) != "(accepted)") continue;
      for (const Vec3& p : corners(read(bytes))) EXPECT_TRUE(std::isfinite(norm(p)));
    }
  }
}

TEST(ReadStl, TakesBinaryWithAnyHeaderCountOrPadding) {
  for (const std::string& bytes :
       {binary_stl(), binary_stl("solid part\n"), binary_stl("ply\n"), binary_stl("PK\x03\x04"), binary_stl("", 0),
        binary_stl("", 1), binary_stl("solid") + "\r\n", binary_stl() + std::string(100, '\0')}) {
    EXPECT_TRUE(is_tetrahedron(read(bytes)));
  }
}

TEST(ReadStl, PassesOverOtherDataAfterItsTriangles) {
  std::mt19937 random(binary_stl().size());
  for (const size_t length : {7, 50, 333, 5000}) {
    std::string rest(length, '\0');
    for (char& c : rest) c = static_cast<char>(random());
    EXPECT_TRUE(is_tetrahedron(read(binary_stl() + rest))) << length;
  }
}

TEST(ReadStl, RefusesBrokenBinary) {
  EXPECT_EQ(refusal(binary_stl("solid").substr(0, 200)), "ends inside triangle 3 of 4; export it again");
  expect_refusal(binary_stl("", 4'000'000'000), "ends before triangle 5 of 4000000000");
  const std::string nan = bytes_of(std::numeric_limits<float>::quiet_NaN());
  expect_refusal(binary_stl().replace(84 + 50 + 12, 4, nan), "triangle 2 of 4 has a coordinate that is not finite");
  EXPECT_TRUE(is_tetrahedron(read(binary_stl().replace(84, 4, nan))));  // Only a normal.
}

TEST(ReadStl, TakesLooseText) {
  EXPECT_DOUBLE_EQ(volume(read(text_stl() + text_stl())), 6);
  for (const std::string& text :
       {replaced(text_stl(), "\n", " "), replaced(text_stl(), "normal 0 0 0", "normal -1.#IND nan 0"),
        replaced(text_stl(), " normal 0 0 0", ""), replaced(text_stl(), "end", "end "),
        replaced(text_stl(), "a part", "Geh\xe4use \x1b facet #2")}) {
    EXPECT_TRUE(is_tetrahedron(read(text))) << text;
  }
}

TEST(ReadStl, RefusesBrokenText) {
  EXPECT_EQ(refusal(replaced(text_stl(), "1.500000", "inf")),
            "line 6: the coordinate 'inf' is not finite; export it again");
  expect_refusal(replaced(text_stl(), "1.500000", "1.5mm"), "line 6: expected a coordinate, found '1.5mm'");
  expect_refusal(replaced(text_stl(), "endsolid a part\n", ""), "ends after triangle 4, without 'endsolid'");
  expect_refusal(text_stl().substr(0, 58), "line 4: the file ends where a coordinate should follow");
}

TEST(ReadObj, TakesEveryFormOfIndex) {
  EXPECT_TRUE(is_tetrahedron(read("mtllib missing.mtl\n" + obj_points() +
                                  "vt 0 0\nvn 0 0 1\nf -4/1 -2/1 -3/1 # base\nf 1//1 2//1 \\\n 4//1\nl 1 2\n"
                                  "f 1/1/1 4/1/1 3/1/1\nv 9 9 9 1 0 0\nf -4 -3 -2\n")));
  EXPECT_TRUE(is_tetrahedron(read(replaced(obj(), obj_points(), "") + obj_points())));
}

TEST(ReadObj, CoversPolygonsThatAreNotConvex) {
  const std::string comb =
      "v 0 0 0\nv 2 0 0\nv 5 0 0\nv 5 3 0\nv 4 3 0\nv 4 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nf 1 2 3 4 5 6 7 8 9\n";
  const std::string frame =
      "v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nv 1 1 0\nv 1 3 0\nv 3 3 0\nv 3 1 0\nf 1 2 3 4 1 5 6 7 8 5\n";
  for (const auto& [text, expected] : {std::pair{comb, 9.0}, std::pair{frame, 12.0}}) {
    const Mesh mesh = read(text);
    double area = 0;
    for (const auto& [a, b, c] : mesh.triangles) {
      const double share = cross(mesh.vertices[b] - mesh.vertices[a], mesh.vertices[c] - mesh.vertices[a]).z / 2;
      EXPECT_GT(share, 0);
      area += share;
    }
    EXPECT_DOUBLE_EQ(area, expected);
  }
}

TEST(ReadObj, RefusesBrokenFaces) {
  expect_refusal(obj() + "f 1 2 5\n", "line 9: a face uses vertex 5, but the vertices are numbered 1 to 4");
  expect_refusal(obj() + "f 0 1 2\n", "uses vertex 0");
  expect_refusal(obj() + "f 1 2 -5\n", "uses vertex -5");
  expect_refusal(obj() + "f 1 2", "the file ends where a face's third corner should follow");
  expect_refusal(obj() + "surf 0 1 0 1 1 2 3 4\n", "free-form");
}

TEST(ReadOff, TakesVariantsAndComments) {
  EXPECT_TRUE(is_tetrahedron(read("OFF4 4 6\n" + points() + faces())));
  EXPECT_TRUE(is_tetrahedron(read("# made\nCOFF\n# counts\n4 4\n" + replaced(points() + faces(), "\n", " 1 0 0 1\n"))));
}

TEST(ReadOff, RefusesWrongCounts) {
  expect_refusal(replaced(off(), "4 4 0", "4000000000 4 0"), "too short for its 4000000000 vertices");
  expect_refusal(replaced(off(), "4 4 0", "4 5 0"), "ends before face 5 of 5");
  expect_refusal(replaced(off(), "4 4 0", "4 3 0"), "more follows the 3 faces");
  expect_refusal(replaced(off(), "1 2 3", "1 2 4"), "line 10: a face uses vertex 4");
  expect_refusal("4" + off(), "4OFF");
}

TEST(ReadPly, TakesBothByteOrdersAndAnyLayout) {
  for (const char* line_end : {"\n", "\r\n", "\r"}) {
    EXPECT_TRUE(is_tetrahedron(read(binary_ply(std::endian::little, line_end))));
    EXPECT_TRUE(is_tetrahedron(read(binary_ply(std::endian::big, line_end))));
  }
}

TEST(ReadPly, UnrollsStrips) {
  const Mesh mesh = read(ply_points() + "element tristrips 1\nproperty list int int vertex_indices\nend_header\n" +
                         points() + "9 0 2 1 3 -1 1 3 0 2\n");
  EXPECT_EQ(mesh.triangles.size(), 4U);
  EXPECT_DOUBLE_EQ(volume(mesh), 3);
}

TEST(ReadPly, RefusesBrokenFiles) {
  const std::string binary = binary_ply(std::endian::little);
  EXPECT_EQ(refusal(binary.substr(0, binary.size() - 1)), "ends inside vertex 4 of 4; export it again");
  expect_refusal(replaced(binary, "vertex 4", "vertex 4000000000"), "ends inside vertex 5 of 4000000000");
  expect_refusal(replaced(ply(), "3 1 2 3", "3 1 2 4"), "line 17: face 4 of 4 uses vertex 4");
  expect_refusal(replaced(ply(), "1.5", "nan"), "vertex 2 of 4 has a coordinate that is not finite");
  expect_refusal(replaced(ply(), "1.5", "1.5 7"), "vertex 2 of 4 has more values");
  expect_refusal(replaced(ply(), "float z", "float w"), "has no property 'z'");
  expect_refusal(replaced(ply(), "end_header\n", ""), "expected 'end_header'");
}

}  // namespace
}  // namespace trueup::sample_files
