#include "segment/share_surfaces.hpp"

#include "geometry/primitive_ops.hpp"
#include "geometry/refine.hpp"
#include "geometry/sampling.hpp"
#include "implicit/group_exact_patches.hpp"
#include "part/support.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

/// In the order of Primitive.
constexpr std::array kDegrees{1, 2, 2, 2, 4};
constexpr std::array kSamples{12, 32, 32, 32, 80};

struct SampledFace {
  int patch = 0;
  double area = 0;
  std::vector<Vec3> points;
};

/// Points on the primitive itself, since a face's vertices are often two rings that fit many quadrics.
SampledFace sample(const SurfaceMesh& mesh, int patch, const Primitive& surface, const std::vector<int>& triangles) {
  SampledFace face{.patch = patch};
  std::vector<double> running_area;
  running_area.reserve(triangles.size());
  for (const int t : triangles) running_area.push_back(face.area += norm(mesh.area_vector(t)));
  for (const auto& [triangle, weights] : spread_by_area(running_area, kSamples[surface.index()])) {
    const auto corners = mesh.corners(triangles[triangle]);
    face.points.push_back(
        projected(surface, weights[0] * corners[0] + weights[1] * corners[1] + weights[2] * corners[2]));
  }
  return face;
}

/// Takes the largest face and those that fit with it out of `faces`, and gives them one surface.
void share_one(std::vector<const SampledFace*>& faces, double noise, Segmentation& segmentation) {
  constexpr double kWorthRefitting = 1000;
  Primitive surface = segmentation.patches[faces[0]->patch].primitive;
  std::vector<Vec3> points;
  std::vector<int> sharing;
  std::erase_if(faces, [&](const SampledFace* face) {
    const double error = sharing.empty() ? 0 : largest_distance(surface, face->points);
    if (error > kWorthRefitting * noise) return false;
    const size_t before = points.size();
    points.insert(points.end(), face->points.begin(), face->points.end());
    if (error > noise / 4) {
      const Primitive joint = refine(surface, points, noise);
      if (largest_distance(joint, points) > noise / 2) {
        points.resize(before);
        return false;
      }
      surface = joint;
    }
    sharing.push_back(face->patch);
    return true;
  });
  for (const int p : sharing) {
    Primitive& own = segmentation.patches[p].primitive;
    const auto* plane = std::get_if<Plane>(&surface);
    own = plane != nullptr && dot(plane->axis, std::get<Plane>(own).axis) < 0 ? Plane{plane->origin, -plane->axis}
                                                                              : surface;
  }
}

void share_among(const std::vector<SampledFace>& faces, int degree, double noise, Segmentation& segmentation) {
  std::vector<Patch> patches(faces.size());
  for (size_t i = 0; i < faces.size(); ++i)
    for (const Vec3& p : faces[i].points) patches[i].coordinates.insert(patches[i].coordinates.end(), {p.x, p.y, p.z});
  for (const std::vector<int>& group : implicit::group_exact_patches(patches, degree, noise)) {
    std::vector<const SampledFace*> members;
    members.reserve(group.size());
    for (const int i : group) members.push_back(&faces[i]);
    std::ranges::stable_sort(members, std::greater{}, &SampledFace::area);
    while (members.size() > 1) share_one(members, noise, segmentation);
  }
}

}  // namespace

void share_surfaces(const SurfaceMesh& mesh, double noise, Segmentation& segmentation) {
  constexpr double kLeastWidth = 100;  // in noises; a narrower face does not fix its surface
  const std::vector<std::vector<int>> triangles = triangles_by_patch(segmentation);
  std::vector<SampledFace> faces(triangles.size());
  parallel_for(count_of(faces), [&](int p) {
    if (const MeshPatch& patch = segmentation.patches[p]; patch.kind == PatchKind::analytic && !triangles[p].empty())
      faces[p] = sample(mesh, p, patch.primitive, triangles[p]);
  });
  std::array<std::vector<SampledFace>, std::variant_size_v<Primitive>> by_type;
  for (SampledFace& face : faces)
    if (face.area > square(kLeastWidth * noise))
      by_type[segmentation.patches[face.patch].primitive.index()].push_back(std::move(face));
  parallel_for(count_of(by_type), [&](int type) {
    if (by_type[type].size() > 1) share_among(by_type[type], kDegrees[type], noise, segmentation);
  });
}

}  // namespace trueup
