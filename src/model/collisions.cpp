#include "model/collisions.hpp"

#include <map>
#include <set>

#include "geometry/parallel.hpp"
#include "geometry/repair/box_tree.hpp"

namespace trueup {
namespace {

using Pair = std::pair<FaceId, FaceId>;

/// 1 or -1 by the side that the segment comes from, or 0 if it does not pass through.
int crossing(const Vec3& from, const Vec3& to, const std::array<Vec3, 3>& corners, double margin) {
  const Vec3 normal = normalized(cross(corners[1] - corners[0], corners[2] - corners[0]));
  const double start = dot(from - corners[0], normal);
  const double end = dot(to - corners[0], normal);
  if (std::min(start, end) > -margin || std::max(start, end) < margin) return 0;
  for (int k = 0; k < 3; ++k)
    if (dot(to - from, cross(corners[k] - from, corners[(k + 1) % 3] - from)) * (end - start) < 0) return 0;
  return start > 0 ? 1 : -1;
}

class Collider {
 public:
  Collider(const Part& part, const SurfaceMesh& before)
      : part_(part),
        mesh_(part.mesh),
        face_of_(mesh_.triangles.size()),
        moved_(part.faces.size()),
        tree_(boxes_of(mesh_)) {
    for (const FaceId id : part.faces.ids())
      for (const int t : part.faces[id].triangles) {
        face_of_[t] = id;
        moved_[id.index] = moved_[id.index] || mesh_.corners(t) != before.corners(t);
      }
    for (const Edge& edge : part.edges) neighbours_.insert(std::minmax(edge.left, edge.right));
  }

  /// A folded plane's triangles cover some places twice with opposite signs, so the crossings are added up by face.
  std::vector<Pair> hits_of(FaceId id) const {
    const Face& face = part_.faces[id];
    const bool is_flat = face.primitive && is_plane(*face.primitive);
    const Vec3 nudge = part_.precision.noise * kAskew;
    std::vector<Pair> pairs;
    for (const int t : face.triangles)
      for (int h = 3 * t; h < 3 * t + 3; ++h) {
        const FaceId beside = mesh_.twins[h] == kNone ? FaceId{} : face_of_[mesh_.across(h)];
        if (beside == id && (is_flat || mesh_.twins[h] < h)) continue;
        const Vec3 from = mesh_.vertices[mesh_.from(h)] + nudge;
        const Vec3 to = mesh_.vertices[mesh_.to(h)] + nudge;
        std::map<FaceId, int> sums;
        tree_.search([&](const repair::Box& box) { return box.meets_segment(from, to); },
                     [&](int triangle) {
                       const FaceId other = face_of_[triangle];
                       if (other != id && other != beside && (moved_[id.index] || moved_[other.index]) &&
                           !neighbours_.contains(std::minmax(id, other)))
                         sums[other] += crossing(from, to, mesh_.corners(triangle), part_.precision.loose);
                     });
        for (const auto& [other, sum] : sums)
          if (sum != 0) pairs.emplace_back(std::minmax(id, other));
      }
    if (face.primitive && moved_[id.index] && part_.mesh_area(face) <= square(part_.precision.loose))
      add_neighbours(id, pairs);
    return pairs;
  }

 private:
  static std::vector<repair::Box> boxes_of(const SurfaceMesh& mesh) {
    std::vector<repair::Box> boxes(mesh.triangles.size());
    for (int t = 0; t < mesh.triangle_count(); ++t)
      for (const Vec3& corner : mesh.corners(t)) boxes[t].add(corner);
    return boxes;
  }

  void add_neighbours(FaceId id, std::vector<Pair>& pairs) const {
    const std::vector<Loop>& loops = part_.faces[id].loops;
    if (loops.empty()) return;
    const auto behind = [&](const Coedge& coedge) { return part_.edges[coedge.edge].other_than(id); };
    for (size_t i = 0; i < (loops.size() == 1 ? loops[0].size() / 2 : 1); ++i) {
      const FaceId a = behind(loops[0][i]);
      const FaceId b = behind(loops.size() == 1 ? loops[0][i + loops[0].size() / 2] : loops.back()[0]);
      if (a && b && (moved_[a.index] || moved_[b.index])) pairs.emplace_back(std::minmax(a, b));
    }
    if (pairs.empty()) pairs.emplace_back(id, id);
  }

  const Part& part_;
  const SurfaceMesh& mesh_;
  std::vector<FaceId> face_of_;
  std::vector<bool> moved_;
  std::set<Pair> neighbours_;
  repair::BoxTree tree_;
};

}  // namespace

std::vector<Pair> find_collisions(const Part& part, const SurfaceMesh& before) {
  const Collider collider(part, before);
  std::vector<std::vector<Pair>> by_face(part.faces.size());
  parallel_for(part.faces.size(), [&](int i) { by_face[i] = collider.hits_of({i}); });
  std::vector<Pair> all;
  for (const std::vector<Pair>& some : by_face) all.insert(all.end(), some.begin(), some.end());
  sort_unique(all);
  return all;
}

}  // namespace trueup
