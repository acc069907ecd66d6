#include <gtest/gtest.h>

#include "support/parts.hpp"
#include "support/scanning.hpp"
#include "support/scratch_folder.hpp"
#include "trueup/convert.hpp"

namespace trueup::test {
namespace {

/// Without the header, which has the time.
std::string data_of(const Conversion& conversion) { return conversion.step.substr(conversion.step.find("DATA;")); }

void expect_use_of_cache(const Mesh& mesh) {
  const ScratchFolder cache;
  const std::string plain = data_of(convert(mesh));
  EXPECT_EQ(data_of(convert(mesh, {.cache = cache.path()})), plain);
  ASSERT_EQ(cache.names().size(), 1U);
  const std::string name = *cache.names().begin();
  const std::filesystem::file_time_type long_ago;
  std::filesystem::last_write_time(cache / name, long_ago);
  EXPECT_EQ(data_of(convert(mesh, {.cache = cache.path()})), plain);
  EXPECT_TRUE(std::filesystem::last_write_time(cache / name) == long_ago) << "it was segmented again";

  cache.write(name, cache.read(name).substr(0, 200));
  EXPECT_EQ(data_of(convert(mesh, {.cache = cache.path()})), plain);
}

TEST(Cache, SparesSegmentingAMesh) { expect_use_of_cache(block_with_free_form_top().mesh); }

TEST(Cache, SparesSegmentingAScan) { expect_use_of_cache(scan_mesh(plate_field(), {})); }

TEST(Cache, KeepsApartWhatOptionsChange) {
  const ScratchFolder cache;
  const Mesh mesh = prism(10).mesh;
  EXPECT_EQ(convert(mesh, {.min_sides = 8, .cache = cache.path()}).faces.size(), 3U);
  EXPECT_EQ(convert(mesh, {.min_sides = 11, .cache = cache.path()}).faces.size(), 12U);
}

}  // namespace
}  // namespace trueup::test
