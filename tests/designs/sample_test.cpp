#include <fmt/core.h>
#include <gtest/gtest.h>

#include "designs/trial.hpp"
#include "support/scratch_folder.hpp"

namespace trueup::designs {
namespace {

struct Tally {
  int valid = 0;
  int exact = 0;
  std::string failures;
};

Tally convert_designs(unsigned first, unsigned count, bool round) {
  const test::ScratchFolder folder;
  Tally tally;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const Specimen specimen = generate(seed);
    const Mesh mesh = tessellation_of(specimen);
    write_stl(round ? rounded(mesh, specimen) : mesh, folder / "part.stl");
    const Score score =
        try_trueup(specimen, folder / "part.stl", folder / "part.step", round ? kSpoiledTolerance : kCleanTolerance);
    tally.valid += score.valid;
    tally.exact += score.exact;
    if (!score.exact) tally.failures += fmt::format("seed {}: {}\n", seed, to_string(score));
  }
  return tally;
}

// Each floor for `exact` is one design below what was measured. bench_designs repeats a seed and keeps its files.

TEST(RandomDesigns, CleanMeshesComeBackExact) {
  const Tally tally = convert_designs(1, 12, false);
  EXPECT_EQ(tally.valid, 12) << tally.failures;
  EXPECT_GE(tally.exact, 11) << tally.failures;
}

TEST(RandomDesigns, RoundedMeshesComeBackExact) {
  const Tally tally = convert_designs(13, 6, true);
  EXPECT_EQ(tally.valid, 6) << tally.failures;
  EXPECT_GE(tally.exact, 5) << tally.failures;
}

}  // namespace
}  // namespace trueup::designs
