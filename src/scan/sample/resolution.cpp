#include "scan/sample/resolution.hpp"

#include <set>

#include "geometry/vector_tools.hpp"
#include "run/parallel.hpp"
#include "scan/sample/cloud_samples.hpp"
#include "scan/sample/noise.hpp"

namespace trueup::scan {
namespace {

constexpr int kLooks = 60'000;
constexpr int kProbes = 300;
/// An edge of the mesh lies on no edge of the part if it turns by less.
constexpr double kLeastFold = 12 * kDegree;
/// Noise that folds the usual edge by more hides the rounding.
constexpr double kNoisyFold = 7 * kDegree;
/// A probe looks so far, in spacings of the mesh and as a share of the size.
constexpr double kProbeRadius = 6;
constexpr double kWidestProbe = 0.015;
constexpr size_t kMostTriangles = 600;
/// Cosines: of the normals within a flat piece, and of two pieces that are square.
constexpr double kAlike = 0.975;
constexpr double kSquare = 0.25;
constexpr double kLeastFlat = 0.2;  // of a probe's area
constexpr size_t kFewestEdges = 10;
/// With these, the later stages take a rounded edge for a sharp one, and a face of the detail for a face.
constexpr double kSpacingsPerDepth = 4.8;
constexpr double kSpacingsPerDetail = 3;
constexpr double kSpacingsPerWarp = 7;
/// A rounding that takes a wider spacing is the part's own fillets: so many of the mesh's, or a share of the size.
constexpr double kBlurred = 3;
constexpr double kEased = 0.005;
/// Shares of the size: the widest spacing that is chosen, and that a detail may ask for.
constexpr double kCoarsest = 0.01;
constexpr double kWidest = 0.025;
/// In spacings: the longest side of a decimated mesh's usual triangle, and how finely it is divided again.
constexpr double kUneven = 2;
constexpr double kFinest = 0.3;
/// Between these shares of its own spacing, a mesh does as it is.
constexpr double kFiner = 0.7;
constexpr double kCoarser = 1.3;

int stride_of(int count) { return count / kLooks + 1; }

/// A triangle near a probe, or a flat piece that such make up.
struct Flat {
  Vec3 centre;
  Vec3 normal;
  double area = 0;
};

std::vector<int> triangles_near(const SurfaceMesh& mesh, int start, const Vec3& centre, double radius) {
  std::vector<int> found{start};
  std::set<int> reached{start};
  for (size_t next = 0; next < found.size() && found.size() < kMostTriangles; ++next)
    for (int h = 3 * found[next]; h < 3 * found[next] + 3; ++h)
      if (const int other = mesh.across(h);
          other != kNone &&
          distance_to_segment(centre, mesh.vertices[mesh.from(h)], mesh.vertices[mesh.to(h)]) < radius &&
          reached.insert(other).second)
        found.push_back(other);
  return found;
}

/// The largest piece whose normal is about square to `across`, if that is not zero.
Flat largest_flat(std::span<const Flat> triangles, const Vec3& across) {
  constexpr size_t kTries = 12;
  const auto gather = [&](const Vec3& normal) {
    Flat sum;
    for (const Flat& own : triangles)
      if (dot(own.normal, normal) > kAlike)
        sum = {sum.centre + own.area * own.centre, sum.normal + own.area * own.normal, sum.area + own.area};
    return Flat{sum.centre / sum.area, normalized(sum.normal), sum.area};
  };
  Flat best;
  for (size_t k = 0; k < triangles.size(); k += triangles.size() / (2 * kTries) + 1)
    if (std::abs(dot(triangles[k].normal, across)) < kSquare && triangles[k].area > 0)
      best = std::ranges::max(best, gather(gather(triangles[k].normal).normal), {}, &Flat::area);
  return best;
}

/// How deep the mesh runs inside the square edge of two planes, if a fold lies on one.
std::optional<double> rounding_at(const SurfaceMesh& mesh, int fold, double radius) {
  const Vec3 centre = mix(mesh.vertices[mesh.from(fold)], mesh.vertices[mesh.to(fold)], 0.5);
  const std::vector<int> near = triangles_near(mesh, fold / 3, centre, radius);
  std::vector<Flat> triangles;
  double area = 0;
  for (const int t : near) {
    const Vec3 vector = mesh.area_vector(t);
    triangles.push_back(
        {mean_of<Vec3>(mesh.corners(t)), normalized(vector), std::min(norm(vector), square(radius) / 4)});
    area += triangles.back().area;
  }
  const Flat one = largest_flat(triangles, {});
  const Flat other = largest_flat(triangles, one.normal);
  if (!(other.area > kLeastFlat * area) || one.area + other.area < 3 * kLeastFlat * area) return std::nullopt;
  const auto lead = [&](const Vec3& p) {
    return dot(p - one.centre, one.normal) - dot(p - other.centre, other.normal);
  };
  // Where the mesh crosses the plane that halves the edge.
  std::vector<double> depths;
  for (const int t : near)
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      const Vec3& a = mesh.vertices[mesh.from(h)];
      const Vec3& b = mesh.vertices[mesh.to(h)];
      if (lead(a) < 0 && lead(b) >= 0)
        depths.push_back(std::abs(dot(mix(a, b, lead(a) / (lead(a) - lead(b))) - one.centre, one.normal)));
    }
  return depths.empty() ? std::nullopt : std::optional(quantile(std::move(depths), 0.5));
}

/// The usual one, at places that are spread over the folds by how much they turn. None if it cannot be told.
std::optional<double> measure_rounding(const SurfaceMesh& mesh, double radius, bool is_decimated) {
  std::vector<int> edges;
  std::vector<double> folds;
  for (int t = 0; t < mesh.triangle_count(); t += stride_of(mesh.triangle_count()))
    for (int h = 3 * t; h < 3 * t + 3; ++h)
      if (mesh.twins[h] != kNone) {
        edges.push_back(h);
        folds.push_back(angle_between(mesh.area_vector(t), mesh.area_vector(mesh.across(h))));
      }
  if (edges.empty()) return std::nullopt;
  if (!is_decimated && quantile(folds, 0.5) > kNoisyFold) return std::nullopt;
  std::vector<double> sums;
  sums.reserve(edges.size());
  double total = 0;
  for (size_t k = 0; k < edges.size(); ++k) {
    if (folds[k] > kLeastFold && folds[k] < kPi / 2 + kLeastFold)
      total += folds[k] * norm(mesh.vertices[mesh.to(edges[k])] - mesh.vertices[mesh.from(edges[k])]);
    sums.push_back(total);
  }
  if (total == 0) return std::nullopt;
  std::vector<double> depths(kProbes);
  parallel_for(kProbes, [&](int probe) {
    const auto place = std::ranges::lower_bound(sums, (probe + 0.5) / kProbes * total) - sums.begin();
    depths[probe] = rounding_at(mesh, edges[place], radius).value_or(NAN);
  });
  std::erase_if(depths, [](double depth) { return std::isnan(depth); });
  if (depths.size() < kFewestEdges) return std::nullopt;
  return quantile(std::move(depths), 0.5);
}

/// Of the triangles' sides, where each triangle counts by its area.
struct Sides {
  double spacing = 0;  ///< The root of the area for each vertex.
  double longest = 0;  ///< The mean of each one's longest side.
};

Sides measure_sides(const SurfaceMesh& mesh) {
  double areas = 0;
  double longest = 0;
  int count = 0;
  for (int t = 0; t < mesh.triangle_count(); t += stride_of(mesh.triangle_count()), ++count) {
    const auto [a, b, c] = mesh.corners(t);
    const double area = norm(mesh.area_vector(t));
    areas += area;
    longest += area * std::max({norm(a - b), norm(b - c), norm(c - a)});
  }
  return {std::sqrt(2 * areas / count), longest / areas};
}

}  // namespace

std::optional<double> spacing_for(const SurfaceMesh& mesh, const Samples& vertices, std::optional<double> detail) {
  const Sides sides = measure_sides(mesh);
  const double own = sides.spacing;
  const double size = vertices.size;
  const bool is_decimated = sides.longest > kUneven * own;
  const double finest = is_decimated ? own * std::max(kFinest, std::sqrt(1.0 * vertices.count() / kMostSamples)) : own;
  std::optional<double> rounding;
  double warped = 0;
  parallel_do(
      {[&] { warped = own < kCoarsest * size ? kSpacingsPerWarp * measure_warp(vertices) : 0; },
       [&] { rounding = measure_rounding(mesh, std::min(kProbeRadius * own, kWidestProbe * size), is_decimated); }});
  const double blurred =
      std::min(rounding ? kSpacingsPerDepth * *rounding : own, std::max(kBlurred * own, kEased * size));
  double spacing = std::max(finest, std::min(std::max(blurred, warped), std::max(own, kCoarsest * size)));
  if (detail) spacing = std::max(finest, std::min(*detail / kSpacingsPerDetail, kWidest * size));
  return spacing > kCoarser * own || spacing < kFiner * own ? std::optional(spacing) : std::nullopt;
}

}  // namespace trueup::scan
