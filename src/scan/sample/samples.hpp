#pragma once

#include <optional>
#include <span>
#include <vector>

#include "geometry/surface_mesh.hpp"
#include "geometry/vector_tools.hpp"

namespace trueup::scan {

/// Measured points, and which of them are neighbours on the surface.
struct Samples {
  std::vector<Vec3> points;
  std::vector<Vec3> normals;    ///< A cloud's may point to either side.
  std::vector<float> spacings;  ///< The root of the area that each stands for.
  std::vector<int> starts{0};   ///< Of each one's links.
  std::vector<int> links;       ///< A cloud's are the nearest first.
  size_t most_adjacent = 0;     ///< Links beyond so many are near, but not adjacent.
  std::vector<Vec3> shifts;     ///< By which the points were moved against a warp; empty if they were not.
  double size = 0;
  double spacing = 0;                  ///< The median.
  mutable std::optional<double> warp;  ///< What `measure_warp` found, until the points move.

  int count() const { return count_of(points); }
  std::span<const int> near(int i) const { return {links.data() + starts[i], links.data() + starts[i + 1]}; }
  std::span<const int> around(int i) const { return near(i).first(std::min(near(i).size(), most_adjacent)); }
};

/// A mesh's vertices, in their order.
Samples samples_of(const SurfaceMesh& mesh);

/// Sets `size` and `spacing` from the rest.
void measure_extent(Samples& samples);

/// The width of some samples, as a share of the size.
double share_of_size(const Samples& samples, std::span<const int> members);

/// Gathers connected samples. It keeps its marks between walks, so that each costs only what it visits.
class Walker {
 public:
  explicit Walker(const Samples& samples) : samples_(samples), marks_(samples.count()) {}

  void forget() { ++walk_; }
  /// False if the sample was marked already.
  bool mark(int i) {
    const bool is_new = marks_[i] != walk_;
    marks_[i] = walk_;
    return is_new;
  }

  /// Marks the new neighbours of `front` and lists them in `ring`, until there are `enough`. Returns how many of
  /// `front` that took.
  size_t step_from(std::span<const int> front, size_t enough, std::vector<int>& ring);

  /// The seed and those that can be reached through `admits`, ring by ring.
  template <class Admits>
  std::vector<int> gather(int seed, size_t most, const Admits& admits) {
    forget();
    mark(seed);
    std::vector<int> found{seed};
    for (size_t next = 0; next < found.size() && found.size() < most; ++next)
      for (const int j : samples_.around(found[next]))
        if (mark(j) && admits(j)) found.push_back(j);
    return found;
  }

 private:
  const Samples& samples_;
  std::vector<int> marks_;
  int walk_ = 0;
};

/// At most `most` of the items, spread by the golden ratio, which no scanner's rows are in step with.
inline std::vector<int> some_of(std::span<const int> items, int most) {
  if (count_of(items) <= most) return {items.begin(), items.end()};
  std::vector<int> some(most);
  for (int i = 0; i < most; ++i)
    some[i] = items[static_cast<size_t>((i + wrapped(i * std::numbers::phi, 0, 1)) / most * count_of(items))];
  return some;
}

}  // namespace trueup::scan
