#include "geometry/repair/weld.hpp"

#include <bit>
#include <cstdint>

namespace trueup::repair {
namespace {

uint64_t hash(const Vec3& p) {
  constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  uint64_t state = 0;
  for (const double coordinate : {p.x, p.y, p.z}) {
    state ^= std::bit_cast<uint64_t>(coordinate + 0.0);  // Adding zero turns -0 into +0.
    state = (state ^ (state >> 32U)) * kGoldenRatio;
  }
  return state ^ (state >> 32U);
}

/// Numbers distinct points in the order of their arrival. Open addressing, at most half full.
class PointNumbers {
 public:
  explicit PointNumbers(size_t expected) : slots_(std::bit_ceil(2 * expected + 2), kNone) { points_.reserve(expected); }

  int number(const Vec3& p) {
    if (2 * points_.size() >= slots_.size()) grow();
    int& found = slot(p);
    if (found == kNone) {
      found = static_cast<int>(points_.size());
      points_.push_back(p);
    }
    return found;
  }

  std::vector<Vec3> take_points() { return std::move(points_); }

 private:
  int& slot(const Vec3& p) {
    const size_t mask = slots_.size() - 1;
    size_t i = hash(p) & mask;
    while (slots_[i] != kNone && points_[slots_[i]] != p) i = (i + 1) & mask;
    return slots_[i];
  }

  void grow() {
    slots_.assign(2 * slots_.size(), kNone);
    for (int i = 0; i < std::ssize(points_); ++i) slot(points_[i]) = i;
  }

  std::vector<int> slots_;
  std::vector<Vec3> points_;
};

}  // namespace

Draft weld_equal_vertices(const Mesh& input) {
  Draft draft;
  draft.triangles.reserve(input.triangles.size());
  draft.origins.reserve(input.triangles.size());
  PointNumbers numbers(input.triangles.size() / 2 + 2);  // Euler's count for a closed mesh.
  std::vector<int> known(input.vertices.size(), kNone);
  const auto number = [&](int vertex) {
    return known[vertex] != kNone ? known[vertex] : known[vertex] = numbers.number(input.vertices[vertex]);
  };
  for (int t = 0; t < std::ssize(input.triangles); ++t) {
    const auto [a, b, c] = input.triangles[t];
    draft.add({number(a), number(b), number(c)}, {.input = t});
  }
  draft.vertices = numbers.take_points();
  draft.compact();
  return draft;
}

}  // namespace trueup::repair
