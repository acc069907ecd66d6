#include "segment/facets.hpp"

#include <utility>

#include "geometry/distinct_indices.hpp"
#include "geometry/vector_tools.hpp"
#include "run/parallel_sort.hpp"

namespace trueup {
namespace {

/// A facet with more corners is no usual chord.
constexpr size_t kMostCorners = 6;

/// A plane through three far-apart vertices, which knows how its error grows away from them.
class GrowingPlane {
 public:
  explicit GrowingPlane(const std::array<Vec3, 3>& base) : base_(base) {}

  Vec3 area_vector() const { return cross(base_[1] - base_[0], base_[2] - base_[0]); }

  /// Whether the point can be in the plane if each vertex is off by `error`. If so it may join the base.
  bool admit(const Vec3& point, double error) {
    const Vec3 normal = area_vector();
    const double squared = dot(normal, normal);
    if (squared == 0) return false;
    std::array<double, 3> weights{};
    for (int i = 0; i < 3; ++i)
      weights[i] = std::abs(dot(cross(base_[(i + 1) % 3] - point, base_[(i + 2) % 3] - point), normal)) / squared;
    const double leverage = 1 + weights[0] + weights[1] + weights[2];
    if (std::abs(dot(point - base_[0], normal)) > error * leverage * std::sqrt(squared)) return false;
    auto* const heaviest = std::max_element(weights.begin(), weights.end());
    if (*heaviest > 1) base_[heaviest - weights.begin()] = point;
    return true;
  }

 private:
  std::array<Vec3, 3> base_;
};

/// The fattest triangles first: their planes are the surest.
std::vector<int> seeding_order(const SurfaceMesh& mesh) {
  std::vector<std::pair<double, int>> by_height(mesh.triangles.size());
  parallel_each(mesh.triangle_count(), [&](int t) {
    const double height = norm(mesh.area_vector(t)) / mesh.longest_edge(t);
    by_height[t] = {std::isnan(height) ? 0 : -height, t};
  });
  parallel_sort(std::span(by_height));
  std::vector<int> order(by_height.size());
  std::ranges::transform(by_height, order.begin(), &std::pair<double, int>::second);
  return order;
}

/// Copies a list to where it lasts as long as the graph.
template <class T>
ShortSpan<T> store(std::pmr::memory_resource& lists, const std::vector<T>& items) {
  T* const copy = std::pmr::polymorphic_allocator<T>(&lists).allocate(items.size());
  std::uninitialized_copy(items.begin(), items.end(), copy);
  return {copy, count_of(items)};
}

void flood_coplanar(FacetGraph& graph, int seed, int number, double noise, std::vector<int>& triangles) {
  const SurfaceMesh& mesh = graph.mesh;
  const Vec3 facing = mesh.area_vector(seed);
  GrowingPlane plane(mesh.corners(seed));
  triangles.assign(1, seed);
  graph.facet_of[seed] = number;
  for (size_t i = 0; i < triangles.size(); ++i)
    for (int k = 0; k < 3; ++k) {
      const int twin = mesh.twins[3 * triangles[i] + k];
      if (twin == kNone || graph.facet_of[twin / 3] != kNone) continue;
      const Vec3 area = mesh.area_vector(twin / 3);
      if (dot(area, facing) < 0 && norm(area) > noise * mesh.longest_edge(twin / 3)) continue;
      if (!plane.admit(mesh.vertices[mesh.from(SurfaceMesh::previous(twin))], noise / 2)) continue;
      graph.facet_of[twin / 3] = number;
      triangles.push_back(twin / 3);
    }
}

/// Leaves out the vertices inside a convex facet and along its sides, which say nothing new.
void keep_only_corners(std::vector<int>& vertices, const Facet& facet, const SurfaceMesh& mesh, double noise) {
  const auto at = [&](int v) { return mesh.vertices[v]; };
  const auto farthest = [&](const auto& distance) { return *std::ranges::max_element(vertices, {}, distance); };
  std::vector<int> hull{farthest([&](int v) { return norm(at(v) - facet.centroid); })};
  hull.push_back(farthest([&](int v) { return norm(at(v) - at(hull[0])); }));
  double area = 0;
  double perimeter = 0;
  for (size_t i = 0; i < hull.size() && hull.size() <= kMostCorners;) {
    const Vec3 start = at(hull[i]);
    const Vec3 side = at(hull[(i + 1) % hull.size()]) - start;
    const Vec3 out = normalized(cross(side, facet.normal));
    // Of the vertices that are equally far out, the last along the side is a corner.
    const double reach = dot(at(farthest([&](int v) { return dot(at(v), out); })) - start, out);
    if (reach > noise) {
      const auto along = [&](int v) { return dot(at(v) - start, out) >= reach - noise ? dot(at(v), side) : -INFINITY; };
      hull.insert(hull.begin() + static_cast<int>(i) + 1, farthest(along));
      continue;
    }
    area += dot(cross(start - facet.centroid, side), facet.normal) / 2;
    perimeter += norm(side);
    ++i;
  }
  if (hull.size() < 3 || hull.size() > kMostCorners || area - facet.area > noise * perimeter) return;
  sort_unique(hull);
  vertices = std::move(hull);
}

/// Sets all but its lists, and leaves its vertices in `vertices`.
void measure(Facet& facet, const SurfaceMesh& mesh, double noise, std::vector<int>& vertices) {
  vertices.clear();
  double longest = 0;
  for (const int t : facet.triangles) {
    const auto [a, b, c] = mesh.corners(t);
    const Vec3 area = mesh.area_vector(t);
    facet.normal += area;
    facet.area += norm(area);
    facet.centroid += norm(area) / 3 * (a + b + c);
    longest = std::max(longest, mesh.longest_edge(t));
    vertices.insert(vertices.end(), mesh.triangles[t].begin(), mesh.triangles[t].end());
  }
  sort_unique(vertices);
  facet.normal = normalized(facet.normal);
  facet.centroid = facet.area > 0 ? facet.centroid / facet.area : mesh.vertices[vertices[0]];
  if (vertices.size() > 3) keep_only_corners(vertices, facet, mesh, noise);
  if (vertices.size() > kMostCorners)
    facet.centroid = mean_of<Vec3>(
        mesh.corners(*std::ranges::max_element(facet.triangles, {}, [&](int t) { return norm(mesh.area_vector(t)); })));
  facet.width = static_cast<float>((vertices.size() == 3 ? 2 : 1) * facet.area / longest);
}

/// The facets of one of the threads. The large ones come first, so each thread takes some here and some there.
void for_own_facets(const FacetGraph& graph, int thread, const auto& visit) {
  constexpr int kInARow = 16;
  const int count = count_of(graph.facets);
  for (int first = kInARow * thread; first < count; first += kInARow * count_of(graph.lists))
    for (int f = first; f < std::min(count, first + kInARow); ++f) visit(f);
}

void measure_facets(FacetGraph& graph, double noise, int thread) {
  std::vector<int> vertices;
  for_own_facets(graph, thread, [&](int f) {
    measure(graph.facets[f], graph.mesh, noise, vertices);
    graph.facets[f].vertices = store(graph.lists[thread], vertices);
  });
}

void link_neighbours(FacetGraph& graph, int thread) {
  const SurfaceMesh& mesh = graph.mesh;
  const auto length_of = [&](int h) { return norm(mesh.vertices[mesh.to(h)] - mesh.vertices[mesh.from(h)]); };
  std::vector<int> slot(graph.facets.size(), kNone);
  std::vector<Facet::Link> links;
  for_own_facets(graph, thread, [&](int f) {
    Facet& facet = graph.facets[f];
    links.clear();
    for (const int t : facet.triangles)
      for (int h = 3 * t; h < 3 * t + 3; ++h) {
        const int other = mesh.twins[h] == kNone ? f : graph.facet_of[mesh.across(h)];
        if (other == f) continue;
        if (slot[other] == kNone) {
          slot[other] = count_of(links);
          links.push_back({other, h, 0, static_cast<float>(angle_between(facet.normal, graph.facets[other].normal))});
        }
        Facet::Link& link = links[slot[other]];
        link.length += static_cast<float>(length_of(h));
        if (length_of(h) > length_of(link.half_edge)) link.half_edge = h;
      }
    for (const Facet::Link& link : links) slot[link.facet] = kNone;
    facet.links = store(graph.lists[thread], links);
  });
}

}  // namespace

std::vector<int> FacetGraph::vertices_of(std::span<const int> some) const {
  return distinct_indices([&](const auto& visit) {
    for (const int f : some) std::ranges::for_each(facets[f].vertices, visit);
  });
}

std::vector<Vec3> FacetGraph::points_of(std::span<const int> some) const {
  const std::vector<int> vertices = vertices_of(some);
  std::vector<Vec3> points;
  points.reserve(vertices.size());
  for (const int v : vertices) points.push_back(mesh.vertices[v]);
  return points;
}

FacetSet::FacetSet(const FacetGraph& graph, std::vector<int> facets) : members_(std::move(facets)) {
  if (!graph.is_large(members_.size())) {
    std::ranges::sort(members_);
    return;
  }
  places_.assign(graph.facets.size(), kNone);
  for (const int f : std::exchange(members_, {})) places_[f] = 0;
  for (int f = 0; f < count_of(places_); ++f)
    if (places_[f] != kNone) {
      places_[f] = count_of(members_);
      members_.push_back(f);
    }
}

FacetGraph find_facets(const SurfaceMesh& mesh, double noise) {
  // Each takes a number's worth of memory for every facet.
  constexpr int kMostThreads = 4;
  const int threads = std::min(threads_in_use(), kMostThreads);
  FacetGraph graph{.mesh = mesh,
                   .facet_of = std::vector<int>(mesh.triangles.size(), kNone),
                   .lists = std::vector<std::pmr::monotonic_buffer_resource>(threads)};
  std::vector<ShortSpan<int>> triangles;
  std::vector<int> list;
  for (const int seed : seeding_order(mesh)) {
    if (graph.facet_of[seed] != kNone) continue;
    flood_coplanar(graph, seed, count_of(triangles), noise, list);
    triangles.emplace_back(store(graph.lists[0], list));
  }
  graph.facets.reserve(triangles.size());
  for (const ShortSpan<int> own : std::exchange(triangles, {})) graph.facets.push_back({.triangles = own});
  parallel_for(threads, [&](int thread) { measure_facets(graph, noise, thread); });
  parallel_for(threads, [&](int thread) { link_neighbours(graph, thread); });
  return graph;
}

}  // namespace trueup
