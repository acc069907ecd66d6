#include "scan/sample/samples.hpp"

#include <limits>
#include <numeric>

#include "geometry/vertex_shares.hpp"

namespace trueup::scan {
namespace {

void link_vertices(const SurfaceMesh& mesh, Samples& samples) {
  const auto each_link = [&](const auto& visit) {
    visit_by_vertex_shares(mesh, [&](int t, const Run& own) {
      const auto [a, b, c] = mesh.triangles[t];
      for (int h = 3 * t; const auto& [from, to] : {std::pair{a, b}, {b, c}, {c, a}}) {
        if (own.holds(from)) visit(from, to);
        if (mesh.twins[h++] == kNone && own.holds(to)) visit(to, from);
      }
    });
  };
  samples.starts.assign(mesh.vertices.size() + 2, 0);
  each_link([&](int from, int /*to*/) { ++samples.starts[from + 2]; });
  std::partial_sum(samples.starts.begin(), samples.starts.end(), samples.starts.begin());
  samples.links.resize(samples.starts.back());
  each_link([&](int from, int to) { samples.links[samples.starts[from + 1]++] = to; });
  samples.starts.pop_back();
}

}  // namespace

Samples samples_of(const SurfaceMesh& mesh) {
  Samples samples{.most_adjacent = std::numeric_limits<size_t>::max()};
  std::vector<Vec3> area_vectors;
  std::vector<double> areas;
  const size_t count = mesh.vertices.size();
  // Fresh memory is slow to fill.
  parallel_do({[&] { link_vertices(mesh, samples); }, [&] { area_vectors.resize(count); },
               [&] { samples.normals.resize(count); }, [&] { samples.points = mesh.vertices; },
               [&] { areas.resize(count); }, [&] { samples.spacings.resize(count); }});
  visit_by_vertex_shares(mesh, [&](int t, const Run& own) {
    const Vec3 vector = mesh.area_vector(t);
    const double share = norm(vector) / 3;
    for (const int v : mesh.triangles[t]) {
      if (!own.holds(v)) continue;
      area_vectors[v] += vector;
      areas[v] += share;
    }
  });
  parallel_each(samples.count(), [&](int i) {
    Vec3 normal = 2 * area_vectors[i];
    double area = areas[i];
    for (const int j : samples.around(i)) {
      normal += area_vectors[j];
      area += areas[j];
    }
    samples.normals[i] = normalized(normal);
    samples.spacings[i] = static_cast<float>(std::sqrt(area / (count_of(samples.around(i)) + 1)));
  });
  measure_extent(samples);
  return samples;
}

size_t Walker::step_from(std::span<const int> front, size_t enough, std::vector<int>& ring) {
  size_t taken = 0;
  size_t count = 0;
  for (; taken < front.size() && count < enough; ++taken) {
    const std::span<const int> around = samples_.around(front[taken]);
    if (ring.size() < count + around.size()) ring.resize(count + around.size() + front.size());
    // A branch on the mark could not be foretold.
    for (const int j : around) {
      ring[count] = j;
      count += mark(j) ? 1 : 0;
    }
  }
  ring.resize(count);
  return taken;
}

double share_of_size(const Samples& samples, std::span<const int> members) {
  constexpr int kLooks = 32;
  const std::vector<int> some = some_of(members, kLooks);
  Vec3 centre;
  for (const int i : some) centre += samples.points[i] / count_of(some);
  double squares = 0;
  for (const int i : some) squares += dot(samples.points[i] - centre, samples.points[i] - centre) / count_of(some);
  // That of a strip with this spread.
  return std::sqrt(12 * squares) / samples.size;
}

void measure_extent(Samples& samples) {
  constexpr int kLooks = 4096;
  if (samples.points.empty()) return;
  const Vec3 centre = mean_of<Vec3>(samples.points);
  double farthest = 0;
  for (const Vec3& point : samples.points) farthest = std::max(farthest, dot(point - centre, point - centre));
  samples.size = 2 * std::sqrt(farthest);
  std::vector<double> spacings;
  for (int i = 0; i < samples.count(); i += samples.count() / kLooks + 1) spacings.push_back(samples.spacings[i]);
  samples.spacing = quantile(std::move(spacings), 0.5);
}

}  // namespace trueup::scan
