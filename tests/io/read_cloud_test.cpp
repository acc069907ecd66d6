#include <gtest/gtest.h>

#include <algorithm>
#include <bit>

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

}  // namespace
}  // namespace trueup::test
