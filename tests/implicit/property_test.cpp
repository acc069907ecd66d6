#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "implicit/draws.hpp"

namespace trueup::test {
namespace {

constexpr int kDraws = 200;

/// At least 98% of the draws must hold.
void expect_mostly(const std::function<bool(Draw&)>& holds) {
  std::vector<std::string> failures;
  for (int seed = 0; seed < kDraws; ++seed) {
    Draw draw(seed);
    if (!holds(draw)) failures.push_back(fmt::format("seed {}:{}", seed, draw.choices()));
  }
  EXPECT_LE(failures.size(), kDraws / 50) << fmt::format("{}", fmt::join(failures, "\n"));
}

bool is_right(const Patches& patches, const ClusterOptions& options = {}) {
  return follows_names(cluster_patches(patches, options), patches);
}

Patches drawn_gear(Draw& draw, int teeth) {
  const int points = draw.count("points", 8, 200);
  return draw.count("bore quartered", 1, 2) == 2 ? quartered_gear(teeth, points) : gear(teeth, points);
}

TEST(ClusterProperty, NoiseEstimateIgnoresTheSampling) {
  expect_mostly([](Draw& draw) {
    const double noise = draw.size("noise", 1e-6, 3e-3);
    const double scale = draw.size("scale", 1e-3, 1e3);
    const Patches patches = draw.posed(draw.noisy(drawn_gear(draw, 8), noise), scale);
    return std::abs(cluster_patches(patches).noise / (noise * scale) - 1) < 0.25;
  });
}

TEST(ClusterProperty, SortsNoisyGearsWhateverTheHighestDegree) {
  expect_mostly([](Draw& draw) {
    const Patches exact = drawn_gear(draw, 2 * draw.count("half the teeth", 2, 6));
    const Patches patches = draw.posed(draw.noisy(exact, draw.size("noise", 1e-8, 2e-3)));
    const Clustering clustering = cluster_patches(patches, {.max_degree = draw.count("max degree", 2, 5)});
    return follows_names(clustering, patches) &&
           std::ranges::all_of(clustering.clusters, [](const Cluster& cluster) { return cluster.degree <= 2; });
  });
}

TEST(ClusterProperty, HigherDegreesJoinNoDifferentCurves) {
  expect_mostly([](Draw& draw) {
    const int segments = draw.count("segments", 4, 16);
    const Patches exact = outline(draw, segments, draw.count("points", 8, 200));
    const Patches patches = draw.posed(draw.noisy(exact, draw.size("noise", 1e-18, 1e-6)));
    const size_t clusters = cluster_patches(patches).clusters.size();
    return cluster_patches(patches, {.max_degree = draw.count("max degree", 3, 5)}).clusters.size() >= clusters;
  });
}

bool merges_curves(Draw& draw, int degree, int fewest_points, double noise) {
  const int points = draw.count("points", fewest_points, 200);
  Patches patches;
  for (int curve = draw.count("curves", 1, 3); curve > 0; --curve)
    add_algebraic_curve(patches, draw, degree, draw.count("pieces", 2, 6), points);
  if (noise > 0) patches = draw.noisy(patches, noise);
  patches = draw.posed(patches);
  return is_right(patches, {.max_degree = draw.count("max degree", degree, 5)});
}

TEST(ClusterProperty, MergesExactCubicsAndQuartics) {
  expect_mostly([](Draw& draw) { return merges_curves(draw, draw.count("degree", 3, 4), 12, 0); });
}

TEST(ClusterProperty, MergesNoisyCubics) {
  expect_mostly([](Draw& draw) { return merges_curves(draw, 3, 16, draw.size("noise", 1e-12, 1e-5)); });
}

TEST(ClusterProperty, MergesNoisyQuartics) {
  expect_mostly([](Draw& draw) { return merges_curves(draw, 4, 24, draw.size("noise", 1e-12, 1e-6)); });
}

TEST(ClusterProperty, MergesCubicsAndQuarticsOfFewPointsWithinATolerance) {
  expect_mostly([](Draw& draw) {
    const int degree = draw.count("degree", 3, 4);
    const double noise = draw.size("noise", 1e-12, 1e-7);
    const int points = draw.count("points", 8, 24);
    Patches patches;
    for (int curve = draw.count("curves", 1, 3); curve > 0; --curve)
      add_algebraic_curve(patches, draw, degree, draw.count("pieces", 2, 6), points);
    return is_right(draw.posed(draw.noisy(patches, noise), 1), {.max_degree = degree, .tolerance = 3 * noise});
  });
}

TEST(ClusterProperty, MergesCurvesThatWerePrintedToFewDigits) {
  expect_mostly([](Draw& draw) {
    const int degree = draw.count("degree", 3, 4);
    const int digits = draw.count("digits", 8, 15);
    const int pieces = draw.count("pieces", 2, 6);
    Patches patches;
    add_algebraic_curve(patches, draw, degree, pieces, draw.count("points", 24, 200));
    for (Patch& patch : patches)
      for (double& x : patch.coordinates) x = std::stod(fmt::format("{:.{}g}", x, digits));
    return is_right(patches, {.max_degree = degree});
  });
}

/// The gear of section 6.2.2.
bool paper_form_sorts_gear(Draw& draw, double noise, ClusterOptions options) {
  options.form = ClusterForm::paper;
  return is_right(draw.posed(draw.noisy(drawn_gear(draw, 8), noise)), options);
}

TEST(ClusterProperty, PaperFormStopsByItselfInSlightNoise) {
  expect_mostly([](Draw& draw) {
    const ClusterStop stop = draw.count("stop", 1, 2) == 1 ? ClusterStop::relative : ClusterStop::automatic;
    return paper_form_sorts_gear(draw, 1e-5, {.stop = stop});
  });
}

TEST(ClusterProperty, PaperFormSortsNoisyGearsGivenTheCount) {
  expect_mostly([](Draw& draw) {
    return paper_form_sorts_gear(draw, std::pow(10, -draw.count("decimals of the noise", 3, 5)), {.clusters = 11});
  });
}

TEST(ClusterProperty, StraysBreakNoClusterOfCurves) {
  expect_mostly([](Draw& draw) {
    const double noise = draw.size("noise", 1e-8, 1e-3);
    const Patches clean = draw.noisy(drawn_gear(draw, 8), noise);
    const Patches patches = draw.with_strays(clean, draw.size("share of patches", 0.05, 2), 3 * noise, 3);
    return is_right(draw.posed(patches), {.max_degree = draw.count("max degree", 2, 4)});
  });
}

TEST(ClusterProperty, StraysBreakNoClusterOfSurfaces) {
  expect_mostly([](Draw& draw) {
    const double noise = draw.size("noise", 1e-8, 2e-3);
    const Patches clean = draw.noisy(four_primitives(draw, draw.count("points", 32, 200)), noise);
    return is_right(draw.posed(draw.with_strays(clean, draw.size("share of patches", 0.05, 2), 3 * noise, 10)));
  });
}

}  // namespace
}  // namespace trueup::test
