#include "trueup/cluster.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "implicit/scenes.hpp"
#include "trueup/error.hpp"

namespace trueup::test {
namespace {

using Lines = std::vector<std::string>;

Lines clustered(const Patches& patches, const ClusterOptions& options = {}) {
  return contents(cluster_patches(patches, options), patches);
}

bool is_right(const Patches& patches, const ClusterOptions& options = {}) {
  return follows_names(cluster_patches(patches, options), patches);
}

Patches cut_in_three(const std::vector<std::pair<std::string, Curve>>& curves) {
  Patches patches;
  for (const auto& [name, curve] : curves)
    for (const double start : {-1.0, -0.2, 0.7}) patches.push_back(sample_curve(name, curve, start, start + 0.5));
  return patches;
}

Patches conics() {
  return cut_in_three({{"a",
                        [](double t) {
                          return std::vector{t, 2 * t + 1};
                        }},
                       {"b",
                        [](double t) {
                          return std::vector{3 + 2 * std::cos(t), 2 * std::sin(t) - 1};
                        }},
                       {"c",
                        [](double t) {
                          return std::vector{2 * std::cos(t), std::sin(t)};
                        }},
                       {"d",
                        [](double t) {
                          return std::vector{t, t * t};
                        }},
                       {"e", [](double t) {
                          return std::vector{std::cosh(t), std::sinh(t)};
                        }}});
}

std::string error_of(const Patches& patches) {
  try {
    cluster_patches(patches);
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

TEST(Cluster, NamesTheConicsInAnyPose) {
  const Lines expected{"a×3 line", "b×3 circle", "c×3 ellipse", "d×3 parabola", "e×3 hyperbola"};
  EXPECT_EQ(clustered(conics()), expected);
  EXPECT_EQ(clustered(moved(conics(), 0.7, 1e-3, 5)), expected);
  EXPECT_EQ(clustered(with_noise(conics(), 1e-7, 1)), expected);
  EXPECT_EQ(clustered(conics(), {.form = ClusterForm::paper}), expected);
}

TEST(Cluster, GivesCoefficientsInTheInputsCoordinates) {
  const Cluster circle = cluster_patches(conics()).clusters.at(1);
  const std::vector<double> expected{6, -6, 2, 1, 0, 1};  // (x - 3)² + (y + 1)² = 4
  EXPECT_EQ(circle.degree, 2);
  ASSERT_EQ(circle.coefficients.size(), expected.size());
  for (size_t i = 0; i < expected.size(); ++i) EXPECT_NEAR(circle.coefficients[i], expected[i] / std::sqrt(78), 1e-12);
}

TEST(Cluster, FindsCubicsOnlyWhenAsked) {
  const Patches patches = cut_in_three({{"a",
                                         [](double t) {
                                           return std::vector{2 * t, 8 * t * t * t - 2 * t};
                                         }},
                                        {"b", [](double t) {
                                           return std::vector{9 * t * t, 27 * t * t * t - 3 * t};
                                         }}});
  EXPECT_EQ(clustered(patches, {.max_degree = 3, .tolerance = 1e-11}), (Lines{"a×3 algebraic", "b×3 algebraic"}));
  const Clustering alone = cluster_patches(patches, {.tolerance = 1e-11});
  EXPECT_EQ(std::ranges::count(alone.clusters, 0, &Cluster::degree), 6);
}

TEST(Cluster, MergesPiecesOfCubicSurfaces) {
  Patches patches;
  for (const double shift : {0.0, 0.5}) {
    const Sheet monkey_saddle = [=](double u, double v) { return Vec3{u + shift, v, u * (u * u - 3 * v * v)}; };
    add_sheet(patches, shift == 0 ? "a" : "b", monkey_saddle, 3, 2);
  }
  const Lines expected{"a×6 algebraic", "b×6 algebraic"};
  EXPECT_EQ(clustered(patches, {.max_degree = 3}), expected);
  EXPECT_EQ(clustered(with_noise(patches, 1e-7, 1), {.max_degree = 4}), expected);
}

TEST(Cluster, LeavesSeveralStraysOutOfTheFit) {
  Patches patches = with_noise(gear(8, 32), 1e-4, 1);
  for (Patch& patch : patches) {
    for (const size_t point : {0, 7, 20}) {
      patch.coordinates[2 * point] += 0.05 * std::cos(point);
      patch.coordinates[2 * point + 1] += 0.05 * std::sin(point);
    }
  }
  for (const ClusterOptions& options : {ClusterOptions{}, {.tolerance = 4e-4}, {.clusters = 11}}) {
    const Clustering clustering = cluster_patches(patches, options);
    EXPECT_TRUE(follows_names(clustering, patches));
    for (const Cluster& cluster : clustering.clusters) EXPECT_LT(cluster.rms, 3e-4);
  }
}

TEST(Cluster, TakesTheFarEndOfAnArcForNoStray) {
  const Curve arc = [](double t) {
    const double angle = t < 1 ? 1e-3 * t : 1;
    return std::vector{std::cos(angle), std::sin(angle)};
  };
  EXPECT_EQ(clustered({sample_curve("arc", arc, 0, 1)}, {.tolerance = 1e-5}), Lines{"arc×1 circle"});
}

TEST(Cluster, WorksInFourDimensions) {
  std::mt19937 engine(1);
  std::normal_distribution<double> normal;
  Patches patches;
  for (int i = 0; i < 6; ++i) {
    Patch& patch = patches.emplace_back(Patch{i % 2 == 0 ? "flat" : "round", 4});
    for (int k = 0; k < 40; ++k) {
      const Vec3 p = 0.1 * Vec3{normal(engine) + i, normal(engine), normal(engine)};
      patch.coordinates.insert(patch.coordinates.end(),
                               {p.x, p.y, p.z, i % 2 == 0 ? p.x - p.z : std::sqrt(4 - dot(p, p))});
    }
  }
  EXPECT_EQ(clustered(patches), (Lines{"flat×3 hyperplane", "round×3 hypersphere"}));
}

TEST(Cluster, SortsGearsOfAnySizeAndPose) {
  for (const int teeth : {4, 8, 64, 1024}) {
    EXPECT_TRUE(is_right(gear(teeth))) << teeth;
    EXPECT_TRUE(is_right(moved(gear(teeth), 1, 1e-3, 0))) << teeth;
    EXPECT_TRUE(is_right(moved(gear(teeth), 2, 1, 1e4))) << teeth;
  }
}

TEST(Cluster, SortsGearsWithFewPoints) {
  for (const int points : {5, 6, 7, 8}) EXPECT_TRUE(is_right(gear(8, points))) << points;
}

TEST(Cluster, EstimatesTheNoiseAndSeesThroughIt) {
  for (const double noise : {1e-5, 1e-4, 1e-3, 1e-2}) {
    const Patches patches = with_noise(gear(8), noise, 7);
    const Clustering clustering = cluster_patches(patches);
    EXPECT_TRUE(follows_names(clustering, patches)) << noise;
    EXPECT_NEAR(clustering.noise / noise, 1, 0.3);
  }
}

TEST(Cluster, IgnoresOrderAndThreads) {
  Patches patches = with_noise(gear(32), 1e-3, 3);
  const auto equations = [&](int threads) {
    std::set<std::vector<double>> found;
    for (const Cluster& cluster : cluster_patches(patches, {.threads = threads}).clusters)
      found.insert(cluster.coefficients);
    return found;
  };
  const auto expected = equations(1);
  std::ranges::shuffle(patches, std::mt19937(1));
  EXPECT_EQ(equations(2), expected);
}

TEST(Cluster, ToleranceDecidesWhatIsOneLine) {
  const Patches patches{sample_curve(
                            "a",
                            [](double t) {
                              return std::vector{t, 0.0};
                            },
                            0, 1),
                        sample_curve(
                            "b",
                            [](double t) {
                              return std::vector{t, 0.01};
                            },
                            0, 1)};
  EXPECT_EQ(clustered(patches, {.tolerance = 0.006}), Lines{"a×1 b×1 line"});
  EXPECT_EQ(clustered(patches, {.tolerance = 0.004}), (Lines{"a×1 line", "b×1 line"}));
}

TEST(Cluster, NamesTheFacesOfAPart) {
  const Lines found = clustered(machined_part(4, 0), {.max_degree = 4});
  EXPECT_EQ(found.size(), 19);
  for (const char* line : {"top×8 plane", "bore×8 cylinder", "corner2×2 cylinder", "chamfer×8 cone", "ball×8 sphere",
                           "rim×8 torus", "dent3×1 free-form"})
    EXPECT_EQ(std::ranges::count(found, line), 1) << line;
}

TEST(Cluster, JoinsSmallApproximatedPatches) {
  for (const int cuts : {4, 16, 40})
    EXPECT_TRUE(is_right(moved(machined_part(cuts, 3e-4), 1, 1, 500), {.max_degree = 4, .tolerance = 1e-3})) << cuts;
  EXPECT_TRUE(is_right(machined_part(16, 1e-4), {.max_degree = 4}));
}

TEST(Cluster, TellsOtherQuadricsFromCylinders) {
  Patches patches;
  add_sheet(
      patches, "oval",
      [](double u, double v) {
        return Vec3{2 * std::cos(6 * u), std::sin(6 * u), v};
      },
      6, 2);
  add_sheet(
      patches, "saddle",
      [](double u, double v) {
        return Vec3{u, v, u * v};
      },
      2, 2);
  EXPECT_EQ(clustered(patches), (Lines{"oval×12 quadric", "saddle×4 quadric"}));
}

TEST(Cluster, TakesNoNarrowChamferForASphere) {
  Patches patches;
  add_sheet(
      patches, "chamfer",
      [](double u, double v) {
        return (10 + 0.1 * v) * Vec3{std::cos(6 * u), std::sin(6 * u), 1};
      },
      4, 1);
  EXPECT_EQ(clustered(patches, {.tolerance = 1e-3}), Lines{"chamfer×4 cone"});
}

TEST(Cluster, StopsAsThePaperDoes) {
  for (const ClusterForm form : {ClusterForm::length, ClusterForm::paper}) {
    EXPECT_TRUE(is_right(gear(8), {.stop = ClusterStop::relative, .form = form}));
    EXPECT_TRUE(is_right(gear(8), {.clusters = 11, .form = form}));
    EXPECT_TRUE(is_right(conics(), {.stop = ClusterStop::absolute, .form = form}));
    Patches two = conics();
    std::erase_if(two, [](const Patch& patch) { return patch.name != "b" && patch.name != "c"; });
    EXPECT_TRUE(is_right(two, {.stop = ClusterStop::differences, .form = form}));
  }
}

TEST(Cluster, LambdaFavoursNeighbours) {
  const Curve axis = [](double t) { return std::vector{t, 0.0}; };
  const Patches patches{sample_curve("a", axis, 0, 1), sample_curve("b", axis, 50, 51),
                        sample_curve(
                            "c",
                            [](double t) {
                              return std::vector{t, 1.0};
                            },
                            0, 1)};
  EXPECT_EQ(clustered(patches, {.clusters = 2}), (Lines{"a×1 b×1 line", "c×1 line"}));
  EXPECT_EQ(clustered(patches, {.clusters = 2, .lambda = 1}), (Lines{"a×1 c×1 line", "b×1 line"}));
}

TEST(Cluster, RecordsMergesOnBothSidesOfTheStop) {
  const MergeErrors merges = cluster_patches(gear(8), {.record_merges = true}).merges;
  ASSERT_EQ(merges.accepted.size(), 33 - 11);
  ASSERT_FALSE(merges.refused.empty());
  EXPECT_LT(1000 * merges.accepted.back(), merges.refused.front());
}

TEST(Cluster, NamesAPatchThatCannotBeFitted) {
  EXPECT_EQ(error_of({{"stub", 2, {0, 0, 1, 1}}}), "patch 'stub' has too few points (2); sample at least 3 on it");
  EXPECT_EQ(error_of({{"bent", 2, {0, 0, 1, 1, 2, 0}}}),
            "patch 'bent' has too few points (3); sample at least 5 on it");
  EXPECT_TRUE(error_of({{"dot", 2, {1, 1, 1, 1, 1, 1}}}).starts_with("patch 'dot' has all its points in one place"));
  EXPECT_TRUE(error_of({{"nan", 2, {0, 0, 1, NAN, 2, 2}}}).starts_with("patch 'nan' has a coordinate"));
}

TEST(Cluster, RefusesOptionsThatClash) {
  EXPECT_THROW(cluster_patches(conics(), {.tolerance = 1, .clusters = 2}), std::invalid_argument);
  EXPECT_THROW(cluster_patches(conics(), {.max_degree = 0}), std::invalid_argument);
  EXPECT_THROW(cluster_patches(conics(), {.max_degree = 1000}), std::invalid_argument);
  EXPECT_TRUE(cluster_patches({}).clusters.empty());
}

}  // namespace
}  // namespace trueup::test
