#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace trueup {

/// Points sampled on one piece of a curve or surface.
struct Patch {
  std::string name;
  int dimension = 3;
  std::vector<double> coordinates;  ///< Point after point.
  int missed = 0;                   ///< The rows of its file that had NaN, and were skipped.
};

enum class ClusterForm {
  length,  ///< Dissimilarities are lengths, and the noise is taken from the data.
  paper,   ///< Smallest singular values, calibrated on random patches. Depends on the pose.
};

/// Where merging ends. All but the first compare every pair of patches, and merge by complete linkage.
enum class ClusterStop {
  automatic,    ///< At the tolerance. In the paper's form, with none given, `absolute`, or in noise `relative`.
  absolute,     ///< At a threshold learnt from random patches (Algorithm 3).
  relative,     ///< Before the error grows by the largest factor (Algorithm 4).
  differences,  ///< Before the error grows by the largest amount.
};

struct ClusterOptions {
  int max_degree = 2;
  /// How far a patch may lie from its cluster's hypersurface (rms). Taken from the data unless given.
  /// In the paper's form it bounds the singular values instead.
  std::optional<double> tolerance;
  /// Merge until so many clusters are left, or as few as the degrees allow.
  std::optional<int> clusters;
  ClusterStop stop = ClusterStop::automatic;
  ClusterForm form = ClusterForm::length;
  /// The weight of the distance between two patches' centres, under complete linkage (Definition 5).
  double lambda = 1e-10;
  bool record_merges = false;  ///< Fill `Clustering::merges`.
  int threads = 0;             ///< 0 for as many as the caller may use.
};

enum class ClusterType {
  free_form,  ///< No degree up to the maximum fits.
  line,
  circle,
  ellipse,
  parabola,
  hyperbola,
  plane,
  sphere,
  cylinder,  ///< Circular, as is the cone.
  cone,
  quadric,  ///< Any other.
  torus,
  hyperplane,
  hypersphere,
  algebraic,  ///< Any other curve, surface or hypersurface, a pair of lines too.
};

struct Cluster {
  int degree = 0;            ///< 0 for a patch that no degree up to the maximum fits.
  std::vector<int> patches;  ///< Indices, rising.
  ClusterType type = ClusterType::free_form;
  /// Of the implicit equation in the input's coordinates, by degree and then as in a dictionary:
  /// 1, x, y, z, x², xy, xz, y², yz, z², x³, … They have unit length. Empty for degree 0.
  std::vector<double> coefficients;
  double rms = 0;  ///< The points' distance from the hypersurface, to first order.
};

/// The dissimilarities at which clusters were merged, and some at which they were not. Both rise.
struct MergeErrors {
  std::vector<double> accepted;
  std::vector<double> refused;
};

struct Clustering {
  std::vector<Cluster> clusters;  ///< Each patch is in exactly one. In the order of their first patches.
  double noise = 0;               ///< The estimate; 0 if none was needed.
  MergeErrors merges;
};

/// Groups the patches that lie on one algebraic curve or surface (Raffo, Barrowclough and Muntingh).
/// The result does not depend on pose or scale. A patch's few stray points are left out, but for the paper's form.
/// Throws InputError if a patch has too few points, and std::invalid_argument if the options do not go together.
Clustering cluster_patches(std::span<const Patch> patches, const ClusterOptions& options = {});

/// Reads points with patch names from a CSV file, or samples the faces of a STEP or IGES file or the curves of a
/// drawing. Throws InputError.
std::vector<Patch> read_patches(const std::filesystem::path& path);

/// A cluster's type as the reports spell it.
std::string_view to_string(ClusterType type);

/// The report for programs. `patches` are those that were clustered, here and below.
std::string to_json(const Clustering& clustering, std::span<const Patch> patches);

/// A few lines for people: the clusters by type, and the largest of them.
std::string to_text(const Clustering& clustering, std::span<const Patch> patches);

/// The patches coloured by cluster, beside the merge errors if they were recorded.
std::string to_svg(const Clustering& clustering, std::span<const Patch> patches);

}  // namespace trueup
