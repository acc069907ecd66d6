#define ZLIB_CONST
#include <zlib.h>

#include "io/sample_files.hpp"
#include "support/cad_files.hpp"
#include "support/command.hpp"
#include "support/mesh_edits.hpp"
#include "support/parts.hpp"

namespace trueup::test {
namespace {

using namespace sample_files;

std::string gzip(const std::string& plain) {
  z_stream stream{};
  deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, plain.size()), '\0');
  stream.next_in = reinterpret_cast<const Bytef*>(plain.data());
  stream.avail_in = plain.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

TEST(Gzip, MembersAreJoined) {
  const std::string text = stl_text_of(tetrahedron());
  EXPECT_TRUE(is_tetrahedron(read(gzip(text))));
  EXPECT_TRUE(is_tetrahedron(read(gzip(text.substr(0, 50)) + gzip(text.substr(50)))));
}

TEST(Gzip, DamageIsRefused) {
  std::string packed = gzip(stl_text_of(tetrahedron()));
  expect_refusal(packed.substr(0, packed.size() - 2), "cut short");
  packed[packed.size() - 6] ^= 1;
  expect_refusal(packed, "damaged");
}

TEST(Gzip, WhatWouldGrowWithoutBoundIsRefused) {
  const std::string member = gzip(std::string(1 << 20, ' '));
  std::string packed;
  for (int i = 0; i < 5000; ++i) packed += member;
  expect_refusal(packed, "unpacks to too much");
}

TEST(Gzip, EveryCommandTakesIt) {
  const ScratchFolder folder;
  write_spline_plate(folder / "plain");
  folder.write("plate.stp.gz", gzip(folder.read("plain")));
  folder.write("block.stl.gz", gzip(stl_text_of(block().mesh)));
  folder.write("line.svgz", gzip(R"(<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0 L9 9"/></svg>)"));
  folder.write("points.gz", gzip("patch,x,y,z\na,0,0,0\na,1,0,0\na,0,1,0\na,1,1,0\na,2,1,0\n"));
  folder.write("rules.gz", gzip("plane a"));
  for (const char* arguments :
       {"plate.stp.gz", "block.stl.gz", "line.svgz", "cluster plate.stp.gz", "fit points.gz --constraints rules.gz"})
    EXPECT_EQ(run_trueup(folder, arguments).status, 0) << arguments;
  EXPECT_NE(folder.read("block.trueup.step").find("PRODUCT('block'"), std::string::npos);
  EXPECT_TRUE(folder.names().contains("line.trueup.dxf"));
}

}  // namespace
}  // namespace trueup::test
