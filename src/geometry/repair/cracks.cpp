#include "geometry/repair/cracks.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "geometry/box_tree.hpp"
#include "geometry/disjoint_sets.hpp"
#include "geometry/repair/edge_table.hpp"

namespace trueup::repair {
namespace {

constexpr double kToleranceGrowth = 4;

/// A gap is a crack only if it is narrow beside the edges that meet there; so a finely meshed rim is not crushed.
constexpr double kWidestGapPerEdge = 0.4;

/// The open edges and their vertices.
struct Border {
  Border(const Draft& draft, const EdgeTable& edges) : half_edges(edges.borders()) {
    if (half_edges.empty()) return;
    shortest_edge.assign(draft.vertices.size(), Box::kFar);
    for (const int h : half_edges) {
      for (const int v : {draft.from(h), draft.to(h)}) {
        if (shortest_edge[v] == Box::kFar) vertices.push_back(v);
        shortest_edge[v] = std::min(shortest_edge[v], norm(draft.edge_vector(h)));
      }
    }
    std::vector<Box> boxes;
    boxes.reserve(vertices.size());
    for (const int v : vertices) boxes.push_back({draft.vertices[v], draft.vertices[v]});
    tree = BoxTree(boxes);
  }

  std::vector<int> half_edges;
  std::vector<int> vertices;
  std::vector<double> shortest_edge;  ///< By mesh vertex.
  BoxTree tree{{}};                   ///< Over `vertices`.
};

/// Joins the border vertices within `tolerance` of each other, and returns how many joins that took.
int join_near_vertices(const Draft& draft, const Border& border, double tolerance, double noise, DisjointSets& sets) {
  int joins = 0;
  for (const int v : border.vertices) {
    const Vec3& p = draft.vertices[v];
    const auto reach = [&](int vertex) {
      return std::min(tolerance, std::max(noise, kWidestGapPerEdge * border.shortest_edge[vertex]));
    };
    const double radius = reach(v);
    border.tree.search([&](const Box& box) { return box.grown(radius).contains(p); },
                       [&](int item) {
                         const int other = border.vertices[item];
                         const bool near = norm(draft.vertices[other] - p) <= std::min(radius, reach(other));
                         if (near && sets.join(v, other)) ++joins;
                       });
  }
  return joins;
}

Draft with_vertices_joined(Draft draft, DisjointSets& sets) {
  for (auto& triangle : draft.triangles) {
    for (int& v : triangle) v = sets.find(v);
  }
  draft.compact();
  return draft;
}

/// The border vertices that lie inside a half-edge, in order along it.
std::vector<int> vertices_on(const Draft& draft, const Border& border, int half_edge, double tolerance) {
  const Vec3& a = draft.vertices[draft.from(half_edge)];
  const Vec3& b = draft.vertices[draft.to(half_edge)];
  const double length = norm(b - a);
  const Vec3 direction = normalized(b - a);
  std::vector<std::pair<double, int>> found;
  border.tree.search([&](const Box& box) { return box.grown(tolerance).meets_segment(a, b); },
                     [&](int item) {
                       const int v = border.vertices[item];
                       const Vec3 offset = draft.vertices[v] - a;
                       const double along = dot(offset, direction);
                       const double aside = norm(cross(offset, direction));
                       const bool own = v == draft.to(half_edge) || v == draft.apex(half_edge);
                       if (!own && aside <= tolerance && aside < along && aside < length - along) {
                         found.emplace_back(along, v);
                       }
                     });
  std::ranges::sort(found);
  std::vector<int> result(found.size());
  std::ranges::transform(found, result.begin(), &std::pair<double, int>::second);
  return result;
}

/// Cuts a triangle into fans, so that each side runs through the vertices given for it.
void split_triangle(Draft& draft, int triangle, const std::array<std::vector<int>, 3>& inserts) {
  const std::array<int, 3> corners = draft.triangles[triangle];
  // By side: the piece that holds it now. Every piece keeps a side of the triangle at that side's old place.
  std::array<int, 3> holder{triangle, triangle, triangle};
  for (int side = 0; side < 3; ++side) {
    const int end = (side + 1) % 3;
    for (const int v : inserts[side]) {
      auto rest = draft.triangles[holder[side]];
      if (std::ranges::find(rest, v) != rest.end()) continue;
      rest[side] = v;
      rest[end] = corners[end];
      draft.triangles[holder[side]][end] = v;
      if (holder[end] == holder[side]) holder[end] = draft.triangle_count();
      holder[side] = draft.triangle_count();
      draft.add(rest, {});
    }
  }
}

void mend_t_junctions(Draft& draft, const Border& border, double tolerance) {
  std::map<int, std::array<std::vector<int>, 3>> inserts;
  for (const int h : border.half_edges) {
    auto found = vertices_on(draft, border, h, tolerance);
    if (!found.empty()) inserts[h / 3][h % 3] = std::move(found);
  }
  if (inserts.empty()) return;
  Draft trial = draft;
  for (const auto& [triangle, sides] : inserts) split_triangle(trial, triangle, sides);
  if (EdgeTable(trial).borders().size() < border.half_edges.size()) draft = std::move(trial);
}

}  // namespace

int close_cracks(Draft& draft, const EdgeTable& edges, double noise, double widest) {
  Border border(draft, edges);
  int welded = 0;
  double widest_welded = noise;
  const auto weld = [&](double tolerance, double unconditional) {
    if (border.half_edges.empty()) return;
    DisjointSets sets(draft.vertices.size());
    const int joins = join_near_vertices(draft, border, tolerance, unconditional, sets);
    if (joins == 0) return;
    Draft trial = with_vertices_joined(draft, sets);
    Border rest(trial, EdgeTable(trial));
    if (rest.half_edges.size() >= border.half_edges.size()) return;
    draft = std::move(trial);
    border = std::move(rest);
    welded += joins;
    widest_welded = tolerance;
  };
  double tolerance = noise;
  for (weld(tolerance, noise); tolerance < widest; weld(tolerance, noise)) {
    tolerance = std::min(widest, kToleranceGrowth * tolerance);
  }
  // The cracks have shown how noisy the file is. Edges shorter than that no longer protect their ends.
  if (widest_welded > noise) weld(widest_welded, widest_welded);
  mend_t_junctions(draft, border, widest_welded);
  return welded;
}

}  // namespace trueup::repair
