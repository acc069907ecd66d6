#include "scan/carve/capped_holes.hpp"

#include <optional>

#include "geometry/primitive_ops.hpp"

namespace trueup::cells {
namespace {

constexpr int kFewestAlike = 3;
constexpr double kAlike = 1.25;
/// Its second moment is less than so many times a disc's.
constexpr double kRound = 1.1;

struct Dent {
  const std::vector<int>* triangles = nullptr;
  int shape = kNone;  ///< The plane about it.
  Vec3 centre;
  double radius = 0;
  double depth = 0;  ///< The mean.
};

int shape_around(const OrientedPoints& oriented, std::span<const int> shape_of, std::span<const int> piece) {
  int around = kNone;
  for (const int t : piece)
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      const int other = oriented.mesh.across(h);
      if (other == kNone || shape_of[other] == kNone) continue;
      if (around != kNone && around != shape_of[other]) return kNone;
      around = shape_of[other];
    }
  return around;
}

/// Measured on its shadow on the plane. A wide and deep one shows its own wall.
std::optional<Dent> dent_in(const Plane& plane, const OrientedPoints& oriented, const std::vector<int>& piece,
                            const Scales& scales) {
  const auto shadow = [&](int t) { return oriented.areas[t] * dot(oriented.normals[t], plane.axis); };
  double area = 0;
  Vec3 sum;
  for (const int t : piece) {
    area += shadow(t);
    sum += shadow(t) * oriented.centres[t];
  }
  if (!(area > kPi * square(2 * scales.reach))) return std::nullopt;
  Dent dent{&piece, kNone, projected(plane, sum / area), std::sqrt(area / kPi),
            -offset_from(plane, sum / area).distance};
  double moment = 0;
  for (const int t : piece) moment += shadow(t) * square(norm(reject(oriented.centres[t] - dent.centre, plane.axis)));
  const bool is_round = moment < kRound * area * square(dent.radius) / 2;
  if (!is_round || dent.depth < scales.reach / 2 || std::min(dent.depth, dent.radius / 2) > scales.detail / 2)
    return std::nullopt;
  // The shadow takes in the eased rim, and what there is of the wall does not.
  double wall = 0;
  double radii = 0;
  for (const int t : piece) {
    const double upright = oriented.areas[t] * square(norm(cross(oriented.normals[t], plane.axis)));
    wall += upright;
    radii += upright * norm(reject(oriented.centres[t] - dent.centre, plane.axis));
  }
  dent.depth *= square(dent.radius * wall / radii);
  dent.radius = radii / wall;
  return dent;
}

}  // namespace

std::vector<Shape> capped_holes(const OrientedPoints& oriented, std::span<const Shape> shapes,
                                std::span<const std::vector<int>> pieces, const Scales& scales) {
  std::vector<int> shape_of(oriented.count(), kNone);
  for (int s = 0; s < count_of(shapes); ++s)
    for (const int t : shapes[s].triangles) shape_of[t] = s;
  const auto outward = [&](int s) {
    const auto& plane = std::get<Plane>(shapes[s].surface);
    return Plane{plane.origin,
                 dot(plane.axis, oriented.normals[shapes[s].triangles[0]]) < 0 ? -plane.axis : plane.axis};
  };
  std::vector<Dent> dents;
  for (const std::vector<int>& piece : pieces)
    if (const int around = shape_around(oriented, shape_of, piece); around != kNone && is_plane(shapes[around].surface))
      if (const auto dent = dent_in(outward(around), oriented, piece, scales)) dents.emplace_back(*dent).shape = around;

  std::vector<Shape> found;
  for (const Dent& dent : dents) {
    const auto is_alike = [&](const Dent& other) {
      return other.shape == dent.shape && std::max(other.radius / dent.radius, dent.radius / other.radius) < kAlike;
    };
    if (std::ranges::count_if(dents, is_alike) < kFewestAlike) continue;
    const Vec3 up = outward(dent.shape).axis;
    found.push_back({.surface = Cylinder{dent.centre, up, dent.radius},
                     .sense = -1,
                     .triangles = *dent.triangles,
                     .is_inferred = true});
    found.push_back(
        {.surface = Plane{dent.centre - dent.depth * up, up}, .triangles = *dent.triangles, .is_inferred = true});
  }
  return found;
}

}  // namespace trueup::cells
