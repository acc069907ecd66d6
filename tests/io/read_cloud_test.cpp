#include <gtest/gtest.h>

#include <algorithm>
#include <bit>

#include "io/read_shape.hpp"
#include "io/sample_files.hpp"
#include "support/command.hpp"
#include "support/scanning.hpp"
#include "support/scratch_folder.hpp"
#include "trueup/cloud.hpp"
#include "trueup/cluster.hpp"
#include "trueup/error.hpp"

namespace trueup::test {
namespace {

using namespace std::string_literals;

Cloud read(std::string_view content) {
  const ScratchFolder folder;
  folder.write("cloud", content);
  return read_cloud(folder / "cloud");
}

std::string refusal_of(std::string_view content) {
  try {
    read(content);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

template <class Number>
std::string bytes_of(std::initializer_list<Number> values) {
  std::string bytes;
  for (const Number value : values)
    for (const char byte : std::bit_cast<std::array<char, sizeof(Number)>>(value)) bytes += byte;
  return bytes;
}

std::string pcd(const std::string& encoding) {
  return "# .PCD v0.7\nVERSION 0.7\nFIELDS rgb x y z\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 1 1 1 1\nWIDTH 2\nHEIGHT 1\n"
         "VIEWPOINT 0 0 0 1 0 0 0\nPOINTS 2\nDATA " +
         encoding + "\n";
}

TEST(ReadCloud, EverySpellingGivesTheSamePoints) {
  const std::string ply =
      "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\nend_header\n";
  // The run of eight zeros is one literal byte and a copy of seven.
  const std::string packed = "\0\0\xa0\0\x17"s + bytes_of<float>({1.5, 4, 2, 5, -3, 6});
  for (const std::string& content : std::vector<std::string>{
           "1.5 2 -3\n4 5 6\n", "\xef\xbb\xbf# scan\r\n1.5\t2\t-3\t255\r\n\r\n4\t5\t6\t0",
           "1,5 2,0 -3,0\n4,0 5,0 6,0\n", "1.5, 2, -3\n4, 5, 6\n", "1.5,2,-3,\n4,5,6,\n",
           "Scan 7\nZ;Y;X\n-3;2;1,5\n6;5;4\n", "name,\"X [mm]\",\"Y [mm]\",\"Z [mm]\"\n\"a, b\",1.5,2,-3\nc,4,5,6\n",
           "//X Y Z R\n1.5 2 -3 9\n4 5 6 9\n", "1\n1.5 2 -3 -1000 1 2 3\n1\n4 5 6 -900 1 2 3\n",
           pcd("ascii") + "0 1.5 2 -3\n0 4 5 6\n", pcd("binary") + bytes_of<float>({0, 1.5, 2, -3, 0, 4, 5, 6}),
           pcd("binary_compressed") + bytes_of<uint32_t>({29, 32}) + packed, ply + "1.5 2 -3\n4 5 6\n"}) {
    SCOPED_TRACE(content);
    EXPECT_EQ(read(content).points, (std::vector<Vec3>{{1.5, 2, -3}, {4, 5, 6}}));
  }
}

TEST(ReadCloud, ACounterIsNoCoordinate) {
  EXPECT_EQ(read("1 7 8 9\n2 4 5 6\n3 1 2 4\n").points, (std::vector<Vec3>{{7, 8, 9}, {4, 5, 6}, {1, 2, 4}}));
}

TEST(ReadCloud, RowNumbersNeedNoTitle) {
  const Cloud cloud = read_cloud(sample_files::File("x y z\n1 5 6 7\n2 6 6 7\n3 8 6 1.#QNAN\n").path());
  EXPECT_EQ(cloud.points.at(0), (Vec3{5, 6, 7}));
  EXPECT_TRUE(std::isnan(cloud.points.at(2).z));
}

TEST(ReadCloud, CommasForBothColumnsAndDecimalsAreRefused) {
  sample_files::expect_refusal("x,y,z\n1,5,2,5,3,25\n", "both the columns and the decimals");
  sample_files::expect_refusal("1,5,2,05,-3,25\n", "both the columns and the decimals");
  EXPECT_EQ(read_cloud(sample_files::File("1,5,2,255,0,25\n").path()).points.at(0), (Vec3{1, 5, 2}));
}

TEST(ReadCloud, PatchesSkipMissesAndTakeLatin1) {
  const auto patches = read_patches(sample_files::File("patch;x;y\nK\xe4se \x80;1;2\nKäse €;NaN;2\n").path());
  ASSERT_EQ(patches.size(), 1);
  EXPECT_EQ(patches[0].name, "Käse €");
  EXPECT_EQ(patches[0].coordinates, (std::vector<double>{1, 2}));
  EXPECT_NE(to_text(Clustering{}, patches).find("skipped: 1"), std::string::npos);
}

TEST(ReadCloud, NormalsAreToldFromColours) {
  EXPECT_TRUE(read("1 2 3 255 0 0\n4 5 6 0 9 0\n").normals.empty());
  EXPECT_EQ(read("1 2 3 255 0 0 0.6 0 0.8\n4 5 6 0 9 0 0 1 0\n").normals,
            (std::vector<Vec3>{{0.6, 0, 0.8}, {0, 1, 0}}));
}

TEST(ReadCloud, AMissKeepsItsPlace) {
  const Cloud cloud = read("1 2 3\nnan nan nan\n4 5 6\n");
  ASSERT_EQ(cloud.points.size(), 3);
  EXPECT_TRUE(std::isnan(cloud.points[1].x));
}

TEST(ReadCloud, ABrokenFileIsRefusedWithThePlace) {
  for (const auto& [content, message] : std::vector<std::pair<std::string, std::string>>{
           {"1 2 3\n4 5\n", "line 2: has 2 values"},
           {"1 2 3\n4 5 6\n7", "line 3: has 1 value"},
           {"1 2 3\n4 five 6\n", "line 2: has 'five'"},
           {"1 2 3\n4 inf 6\n", "line 2: has a coordinate that is not finite"},
           {"1 2 3\n4 5 6 7 8 9\n", "line 2: has 6 values"},
           {"5\n1 2 3\n", "ends after 1 of the 5 points"},
           {pcd("ascii") + "0 1 2 3\n", "ends after point 1 of 2"},
           {pcd("binary") + bytes_of<float>({0, 1, 2, 3, 0}), "ends inside point 2 of 2"},
           {pcd("binary_compressed") + bytes_of<uint32_t>({2, 32}) + "\xa0\x09", "damaged"}})
    EXPECT_NE(refusal_of(content).find(message), std::string::npos) << refusal_of(content);
}

TEST(ReadCloud, TheCommandLabelsAOneSidedScanAndExitsWith3) {
  std::string text;
  int count = 0;
  for (const Vec3& p : scan_cloud(plate_field(), {0.5}).points)
    if (p.z > 7.9) {
      text += std::to_string(p.x) + " " + std::to_string(p.y) + " " + std::to_string(p.z) + "\n";
      ++count;
    }
  const ScratchFolder folder;
  folder.write("top.xyz", text);
  EXPECT_EQ(run_trueup(folder, "top.xyz --labels top.txt").status, 3);
  EXPECT_EQ(std::ranges::count(folder.read("top.txt"), '\n'), count);
  EXPECT_FALSE(folder.read("top.trueup.step").empty());
}

TEST(ReadCloud, PassesOverColumnsThatCount) {
  for (const char* table :
       {"101,1.5,2.5,3.5\n102,0.5,1.0,2.0\n104,4.5,0.1,0.2\n", "0 0 1.5 2.5 3.5\n0 1 0.5 1.0 2.0\n1 0 4.5 0.1 0.2\n",
        "Point ID,X Coordinate,Y Coordinate,Z Coordinate\n7,1.5,2.5,3.5\n",
        "\"Normals:0\",\"Normals:1\",\"Normals:2\",\"Points:0\",\"Points:1\",\"Points:2\"\n1,0,0,1.5,2.5,3.5\n"})
    EXPECT_EQ(read(table).points[0], (Vec3{1.5, 2.5, 3.5})) << table;
  EXPECT_EQ(read("1 2 3.5 0.6 0.8 0.0\n1 3 3.5 0.8 0.6 0.0\n2 2 3.5 0.0 0.0 1.0\n").points[0], (Vec3{1, 2, 3.5}));
}

TEST(ReadCloud, SaysWhereTheColumnsAreInDoubt) {
  const auto notes = [](const char* table) { return io::parse_shape(table, Unit::millimetre).notes; };
  EXPECT_NE(notes("3 1.5 2.5 3.5\n3 0.5 1.0 2.0\n1 4.5 0.1 0.2\n")
                .at(0)
                .find("2, 3 and 4 were taken for x, y and z; --columns"),
            std::string::npos);
  EXPECT_NE(notes("x,y,depth\n1.5,2.5,3.5\n0.5,1.0,2.0\n4.5,0.1,0.2\n").at(0).find("names x and y but no z"),
            std::string::npos);
  EXPECT_TRUE(notes("1.5 2.5 3.5 7\n0.5 1.0 2.0 9\n4.5 0.1 0.2 8\n").empty());
}

TEST(ReadCloud, AHeaderMayNameTheUnit) {
  for (const char* header : {"X (in),Y (in),Z (in)\n", "x_inch,y_inch,z_inch\n", "X [inches] Y [inches] Z [inches]\n"})
    EXPECT_DOUBLE_EQ(read(header + "1,2,4\n"s).points[0].z, 101.6) << header;
  EXPECT_EQ(io::parse_shape("X (in),Y (in),Z (in)\n1,2,4\n", Unit::centimetre).mesh.vertices[0].z, 40);
  EXPECT_NE(refusal_of("x (m),y (m),z (mm)\n1,2,4\n").find("different units"), std::string::npos);
}

TEST(ReadCloud, NamesAThousandsSeparator) {
  for (const char* table : {"1,234.5;2.0;3.0\n", "1,5;2,5;3,5\n1.234,5;2;3\n", "\"1,234.5\",2,3\n",
                            "x,y,z\n1.5,2.5,3.5\n1,234.5,2.5,3.5\n", "1'234.5 2 3\n"})
    EXPECT_NE(refusal_of(table).find("thousands separator"), std::string::npos) << table;
}

TEST(ReadCloud, TakesABlankAfterEachComma) {
  EXPECT_EQ(read("101, 0.000, 12.712\n102, 5.101, 0.000\n").points[0], (Vec3{101, 0, 12.712}));
}

TEST(ReadCloud, PutsEachScanOfAPtxInItsPlace) {
  const std::string scanner = "2\n1\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n";
  const std::string text = scanner + "1 0 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n1 2 3 0.5 9 9 9\n0 0 0 0.5\n" + scanner +
                           "0 1 0 0\n-1 0 0 0\n0 0 1 0\n10 20 30 1\n1 2 3 0.5\n";
  const Cloud cloud = read(text + "4 5 6 0.5\n");
  ASSERT_EQ(cloud.points.size(), 4U);
  EXPECT_EQ(cloud.points[0], (Vec3{1, 2, 3}));
  EXPECT_TRUE(std::isnan(cloud.points[1].x));
  EXPECT_EQ(cloud.points[2], (Vec3{8, 21, 33}));
  EXPECT_NE(refusal_of(text).find("ends after 1 of a scan's 2 points"), std::string::npos);
}

TEST(ReadCloud, TakesAPlyWhoseLastHeaderLineAloneEndsInCrLf) {
  const std::string header =
      "ply\nformat binary_little_endian 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float "
      "z\nend_header\r\n";
  EXPECT_EQ(read(header + bytes_of<float>({1, 2, 3})).points[0], (Vec3{1, 2, 3}));
}

TEST(ReadCloud, NamesAFormatThatIsNotRead) {
  for (const auto& [start, name] : {std::pair{"Kaydara FBX Binary  \0\x1a"s, "an FBX"},
                                    {"#VRML V2.0 utf8\n1 2 3\n", "a VRML"},
                                    {"AC1032\0\0\0"s, "export it as DXF"}})
    EXPECT_NE(refusal_of(start).find(name), std::string::npos) << name;
  const ScratchFolder folder;
  for (const char* name : {"part.SLDPRT", "part.f3d"}) {
    folder.write(name, std::string(500, '\x9c'));
    EXPECT_TRUE(sample_files::refusal_of_path(folder / name).ends_with("which is not read; export it as STEP")) << name;
  }
}

}  // namespace
}  // namespace trueup::test
