#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace trueup {

/// Points sampled on one piece of a curve or surface.
struct Patch {
  std::string name;
  int dimension = 3;
  std::vector<double> coordinates;  ///< Point after point.
};

struct ClusterOptions {
  int max_degree = 2;
  /// How far a patch may lie from its cluster's hypersurface (rms). Taken from the data unless given.
  std::optional<double> tolerance;
};

struct Cluster {
  int degree = 0;            ///< 0 for a patch that no degree up to the maximum fits.
  std::vector<int> patches;  ///< Indices, rising.
};

struct Clustering {
  std::vector<Cluster> clusters;  ///< Each patch is in exactly one.
};

/// Groups the patches that lie on one algebraic curve or surface (Raffo, Barrowclough and Muntingh).
/// The result does not depend on pose or scale. Throws InputError if a patch has too few points.
Clustering cluster_patches(std::span<const Patch> patches, const ClusterOptions& options = {});

}  // namespace trueup
