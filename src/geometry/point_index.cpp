#include "geometry/point_index.hpp"

#include <nanoflann.hpp>

namespace trueup {
namespace {

/// The points as nanoflann asks for them.
struct Source {
  std::span<const Vec3> points;

  size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(size_t index, size_t axis) const { return points[index][static_cast<int>(axis)]; }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

}  // namespace

struct PointIndex::Tree {
  explicit Tree(std::span<const Vec3> points) : source{points}, tree(3, source) {}

  Source source;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Source, double, int>, Source, 3, int> tree;
};

PointIndex::PointIndex(std::span<const Vec3> points) : tree_(std::make_unique<Tree>(points)) {}
PointIndex::PointIndex(PointIndex&&) noexcept = default;
PointIndex& PointIndex::operator=(PointIndex&&) noexcept = default;
PointIndex::~PointIndex() = default;

std::span<int> PointIndex::nearest(const Vec3& place, std::span<int> found) const {
  if (tree_->source.points.empty() || found.empty()) return {};
  thread_local std::vector<double> squares;
  squares.resize(found.size());
  const std::array query{place.x, place.y, place.z};
  return found.first(tree_->tree.knnSearch(query.data(), found.size(), found.data(), squares.data()));
}

int PointIndex::nearest(const Vec3& place) const {
  int found = 0;
  nearest(place, {&found, 1});
  return found;
}

}  // namespace trueup
