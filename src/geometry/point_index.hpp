#pragma once

#include <memory>
#include <span>
#include <vector>

#include "trueup/vec.hpp"

namespace trueup {

/// Finds the points near a place. It refers to the points, and any number of threads may ask at once.
class PointIndex {
 public:
  explicit PointIndex(std::span<const Vec3> points);
  PointIndex(PointIndex&&) noexcept;
  PointIndex& operator=(PointIndex&&) noexcept;
  ~PointIndex();

  /// Fills `found` with the nearest, the nearest first, and returns the part that it could fill.
  std::span<int> nearest(const Vec3& place, std::span<int> found) const;
  /// Needs at least one point.
  int nearest(const Vec3& place) const;

  /// Those nearer than `reach`, in no order.
  void within(const Vec3& place, double reach, std::vector<int>& found) const;

 private:
  struct Tree;
  std::unique_ptr<Tree> tree_;
};

}  // namespace trueup
