#include "scan/sharpen/tunnels.hpp"

#include <set>

#include "part/trace_topology.hpp"

namespace trueup::scan {
namespace {

/// A tunnel's area over its perimeter is less than so many spacings.
constexpr double kWidest = 0.4;

bool is_tunnel(const Part& part, const Edge& edge) {
  if (!edge.right || !part.corners[edge.from].arbitrary || part.faces[edge.left].loops.size() < 2 ||
      part.faces[edge.right].loops.size() < 2)
    return false;
  const std::vector<Vec3> chain = part.chain_of(edge);
  Vec3 area;
  double perimeter = 0;
  for (size_t i = 1; i < chain.size(); ++i) {
    area += cross(chain[i - 1] - chain[0], chain[i] - chain[0]) / 2;
    perimeter += norm(chain[i] - chain[i - 1]);
  }
  return norm(area) <= kWidest * part.precision.spacing * perimeter;
}

/// Gives the half-edges of a loop a fan of triangles as their twins, and on one side of a cut new vertices.
void cap(SurfaceMesh& mesh, std::vector<int>& patch_of, const std::vector<int>& loop, bool apart) {
  const int count = count_of(loop);
  const int first = count_of(mesh.twins);
  Vec3 centre;
  for (int k = 0; k < count; ++k) {
    const Vec3 point = mesh.vertices[mesh.from(loop[k])];
    centre += point / count;
    if (!apart) continue;
    for (int h = loop[k];; h = mesh.next_spoke(h)) {
      mesh.triangles[h / 3][h % 3] = mesh.vertex_count();
      if (SurfaceMesh::previous(h) == loop[(k + count - 1) % count]) break;
    }
    mesh.vertices.push_back(point);
  }
  for (int k = 0; k < count; ++k) {
    const int h = loop[k];
    mesh.triangles.push_back({mesh.to(h), mesh.from(h), mesh.vertex_count()});
    mesh.twins[h] = first + 3 * k;
    mesh.twins.insert(mesh.twins.end(),
                      {h, first + 3 * ((k + count - 1) % count) + 2, first + 3 * ((k + 1) % count) + 1});
    mesh.shell_of.push_back(mesh.shell_of[h / 3]);
    patch_of.push_back(patch_of[h / 3]);
  }
  mesh.vertices.push_back(centre);
}

}  // namespace

bool close_tunnels(SurfaceMesh& mesh, Segmentation& segmentation, const Precision& precision) {
  const int before = mesh.triangle_count();
  const Part part = trace_without_kinks(mesh, segmentation, precision);
  std::set<std::pair<FaceId, FaceId>> joined;
  for (const Edge& edge : part.edges)
    if (!is_tunnel(part, edge)) joined.insert(std::minmax(edge.left, edge.right));
  for (const Edge& edge : part.edges) {
    // Without another edge between the two faces, this one might be all that holds the body together.
    if (!is_tunnel(part, edge) || !joined.contains(std::minmax(edge.left, edge.right))) continue;
    std::vector<int> twins(part.half_edges_of(edge).rbegin(), part.half_edges_of(edge).rend());
    for (int& h : twins) h = mesh.twins[h];
    cap(mesh, segmentation.patch_of, part.half_edges_of(edge), true);
    cap(mesh, segmentation.patch_of, twins, false);
  }
  return mesh.triangle_count() > before;
}

}  // namespace trueup::scan
