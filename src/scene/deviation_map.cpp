#include "scene/deviation_map.hpp"

#include <unordered_map>

#include "part/deviation.hpp"
#include "run/parallel.hpp"

namespace trueup {
namespace {

/// Finer meshes show their chords' distances at their vertices.
constexpr int kMostSplit = 40'000;

/// By triangle: the distances at its corners, and at the middles of the sides that start there.
std::vector<std::array<float, 6>> measure_triangles(const Part& part, const SurfaceMesh& input, bool chords) {
  std::vector<std::array<float, 6>> distances(input.triangles.size());
  parallel_for(part.faces.size(), [&](int f) {
    const Face& face = part.faces[{f}];
    for (size_t i = 0; i < part.triangles_of(face).size(); ++i) {
      const auto corners = input.corners(part.triangles_of(face)[i]);
      for (int k = 0; k < (chords ? 6 : 3); ++k) {
        const Vec3 point = k < 3 ? corners[k] : mix(corners[k % 3], corners[(k + 1) % 3], 0.5);
        distances[part.triangles_of(face)[i]][k] = static_cast<float>(norm(foot_on(face, i, point) - point));
      }
    }
  });
  return distances;
}

/// By point: the number of its cell in a grid, counting only the cells in use.
std::vector<int> cells_of(const std::vector<Vec3>& points, const Vec3& low, double width) {
  constexpr int kBits = 21;
  std::unordered_map<std::uint64_t, int> numbers;
  std::vector<int> cells;
  cells.reserve(points.size());
  for (const Vec3& point : points) {
    std::uint64_t key = 0;
    for (int axis = 0; axis < 3; ++axis)
      key = key << kBits | static_cast<std::uint64_t>((point[axis] - low[axis]) / width);
    cells.push_back(numbers.try_emplace(key, count_of(numbers)).first->second);
  }
  return cells;
}

std::vector<int> few_cells(const std::vector<Vec3>& points, size_t most) {
  constexpr double kLeastGrowth = 1.1;
  Vec3 low = points[0];
  for (const Vec3& p : points) low = {std::min(low.x, p.x), std::min(low.y, p.y), std::min(low.z, p.z)};
  double reach = std::numeric_limits<double>::min();
  for (const Vec3& p : points) reach = std::max(reach, norm(p - low));
  for (double width = reach / std::sqrt(most);;) {
    std::vector<int> cells = cells_of(points, low, width);
    const double excess = (std::ranges::max(cells) + 1.0) / static_cast<double>(most);
    if (excess <= 1) return cells;
    width *= kLeastGrowth * std::sqrt(excess);
  }
}

}  // namespace

DeviationMap map_deviation(const Part& part, const SurfaceMesh& input, bool chords) {
  const auto distances = measure_triangles(part, input, chords);
  const bool split = chords && input.triangle_count() <= kMostSplit;
  DeviationMap map{input.vertices, std::vector<float>(input.vertices.size())};
  for (int t = 0; t < input.triangle_count(); ++t) {
    const auto& corners = input.triangles[t];
    const int first = count_of(map.points);
    for (int k = 0; k < 3; ++k) {
      map.distances[corners[k]] =
          std::max({map.distances[corners[k]], distances[t][k], split ? 0 : distances[t][3 + k]});
      if (!split) continue;
      map.points.push_back(mix(input.vertices[corners[k]], input.vertices[corners[(k + 1) % 3]], 0.5));
      map.distances.push_back(distances[t][3 + k]);
      map.triangles.push_back({corners[k], first + k, first + (k + 2) % 3});
    }
    map.triangles.push_back(split ? std::array{first, first + 1, first + 2} : corners);
  }
  return map;
}

DeviationMap thinned(const DeviationMap& map, size_t most) {
  if (map.points.size() <= most) return map;
  const std::vector<int> cells = few_cells(map.points, most);
  DeviationMap few;
  for (size_t i = 0; i < cells.size(); ++i) {
    if (cells[i] == count_of(few.points)) {
      few.points.push_back(map.points[i]);
      few.distances.push_back(map.distances[i]);
    }
    few.distances[cells[i]] = std::fmax(few.distances[cells[i]], map.distances[i]);
  }
  for (const auto& [a, b, c] : map.triangles)
    if (cells[a] != cells[b] && cells[b] != cells[c] && cells[c] != cells[a])
      few.triangles.push_back({cells[a], cells[b], cells[c]});
  return few;
}

}  // namespace trueup
