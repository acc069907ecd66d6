#pragma once

#include "geometry/point_index.hpp"
#include "intent/repetitions.hpp"

namespace trueup::intent {

/// Finds where motions take some of the spots. It refers to its arguments.
class SpotIndex {
 public:
  SpotIndex(std::span<const Spot> spots, std::span<const int> among, const Setting& setting);
  SpotIndex(const SpotIndex&) = delete;
  SpotIndex& operator=(const SpotIndex&) = delete;

  /// The spot that a motion takes one to, or kNone. `place` moves points, and `turn` directions.
  template <class Place, class Turn>
  int image_of(int spot, Place place, Turn turn) const {
    const Spot& from = spots_[spot];
    return find({place(from.position), turn(from.direction), from.two_way, turn(from.run)});
  }

  int shifted(int spot, const Vec3& step) const;
  int turned(int spot, const Axis& axis, double angle) const;

 private:
  int find(const Spot& wanted) const;

  std::span<const Spot> spots_;
  std::span<const int> among_;
  const Setting& setting_;
  std::vector<Vec3> positions_;
  PointIndex index_;
};

}  // namespace trueup::intent
