#include "geometry/small_matrix.hpp"
#include "scan/carve/shapes.hpp"

namespace trueup::cells {
namespace {

constexpr int kTries = 300;
constexpr int kVotes = 2000;
/// The sine within which a normal counts as along a direction, or as square to it.
constexpr double kNear = 0.1;
/// Any direction has some normals square to it, so those count for less.
constexpr double kSquareWeight = 0.6;

/// So many normals, each standing for the same area.
std::vector<Vec3> even_normals(const OrientedPoints& oriented, int count) {
  std::vector<Vec3> normals;
  double due = 0.5;
  for (int t = 0; t < oriented.count(); ++t)
    for (due += oriented.areas[t] / oriented.area * count; due >= 1; due -= 1) normals.push_back(oriented.normals[t]);
  return normals;
}

/// Positive for a normal along the direction, and negative for one that is square to it.
double vote_of(const Vec3& normal, const Vec3& direction, double square_weight) {
  const double squared = square(dot(normal, direction));
  return std::max(0.0, 1 - (1 - squared) / square(kNear)) - square_weight * std::max(0.0, 1 - squared / square(kNear));
}

/// Of those that `allowed` makes of the normals.
Vec3 best_direction(const OrientedPoints& oriented, double square_weight, const auto& allowed) {
  const std::vector<Vec3> votes = even_normals(oriented, kVotes);
  const auto support = [&](const Vec3& direction) {
    double sum = 0;
    for (const Vec3& normal : votes) sum += std::abs(vote_of(normal, direction, square_weight));
    return sum;
  };
  std::vector<Vec3> tries = even_normals(oriented, kTries);
  for (Vec3& one : tries) one = allowed(one);
  Vec3 best = std::ranges::max(tries, {}, support);
  constexpr int kRounds = 6;
  for (int round = 0; round < kRounds; ++round) {
    Matrix3 pull;
    for (int t = 0; t < oriented.count(); ++t)
      pull.add_outer(oriented.areas[t] * vote_of(oriented.normals[t], best, square_weight) * oriented.normals[t],
                     oriented.normals[t]);
    best = allowed(eigenpairs(pull).vectors[2]);
  }
  return best;
}

}  // namespace

OrientedPoints::OrientedPoints(const SurfaceMesh& of) : mesh(of) {
  for (int t = 0; t < mesh.triangle_count(); ++t) {
    centres.push_back(mean_of<Vec3>(mesh.corners(t)));
    normals.push_back(normalized(mesh.area_vector(t)));
    area += areas.emplace_back(norm(mesh.area_vector(t)));
  }
}

Frame main_frame(const OrientedPoints& oriented) {
  const Vec3 z = best_direction(oriented, kSquareWeight, [](const Vec3& direction) { return direction; });
  const Vec3 x = best_direction(oriented, 0, [&](const Vec3& direction) {
    return norm(reject(direction, z)) > kNear ? normalized(reject(direction, z)) : any_perpendicular(z);
  });
  return Frame::about(mean_of<Vec3>(oriented.centres), z, x);
}

}  // namespace trueup::cells
