#include "geometry/point_index.hpp"

#include <nanoflann.hpp>

namespace trueup {
namespace {

/// Some of nanoflann 1.5 and 1.6 split a heap of equal points where the first coordinate is 0, and never end unless
/// the heap is there. So for them all points get a first coordinate of 0.
constexpr int kPadding = NANOFLANN_VERSION >= 0x150 && NANOFLANN_VERSION < 0x170 ? 1 : 0;
constexpr int kAxes = kPadding + 3;

double coordinate_of(const Vec3& point, int axis) { return kPadding > 0 && axis == 0 ? 0 : point[axis - kPadding]; }

/// The points as nanoflann asks for them.
struct Source {
  std::span<const Vec3> points;

  size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(size_t index, size_t axis) const { return coordinate_of(points[index], static_cast<int>(axis)); }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

/// The points within a distance, as nanoflann gathers them.
struct Within {
  double squared_reach = 0;
  std::vector<int>& found;

  size_t size() const { return found.size(); }
  bool empty() const { return found.empty(); }
  static bool full() { return true; }
  static void sort() {}
  double worstDist() const { return squared_reach; }
  bool addPoint(double /*squared_distance*/, int index) {
    found.push_back(index);
    return true;
  }
};

constexpr size_t kLeafSize = 24;

}  // namespace

struct PointIndex::Tree {
  explicit Tree(std::span<const Vec3> points) : source{points}, tree(kAxes, source, {kLeafSize}) {}

  Source source;
  nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Source, double, int>, Source, kAxes, int>
      tree;
};

PointIndex::PointIndex(std::span<const Vec3> points) : tree_(std::make_unique<Tree>(points)) {}
PointIndex::PointIndex(PointIndex&&) noexcept = default;
PointIndex& PointIndex::operator=(PointIndex&&) noexcept = default;
PointIndex::~PointIndex() = default;

std::span<int> PointIndex::nearest(const Vec3& place, std::span<int> found) const {
  if (tree_->source.points.empty() || found.empty()) return {};
  std::vector<double> squares(found.size());
  std::array<double, kAxes> query{};
  for (int axis = 0; axis < kAxes; ++axis) query[axis] = coordinate_of(place, axis);
  return found.first(tree_->tree.knnSearch(query.data(), found.size(), found.data(), squares.data()));
}

void PointIndex::within(const Vec3& place, double reach, std::vector<int>& found) const {
  found.clear();
  std::array<double, kAxes> query{};
  for (int axis = 0; axis < kAxes; ++axis) query[axis] = coordinate_of(place, axis);
  Within gathered{reach * reach, found};
  if (!tree_->source.points.empty()) tree_->tree.findNeighbors(gathered, query.data(), {});
}

int PointIndex::nearest(const Vec3& place) const {
  int found = 0;
  nearest(place, {&found, 1});
  return found;
}

}  // namespace trueup
