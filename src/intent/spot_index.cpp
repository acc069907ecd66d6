#include "intent/spot_index.hpp"

#include <functional>

#include "geometry/surface_mesh.hpp"

namespace trueup::intent {
namespace {

std::vector<Vec3> positions_of(std::span<const Spot> spots, std::span<const int> among) {
  std::vector<Vec3> positions;
  positions.reserve(among.size());
  for (const int spot : among) positions.push_back(spots[spot].position);
  return positions;
}

}  // namespace

SpotIndex::SpotIndex(std::span<const Spot> spots, std::span<const int> among, const Setting& setting)
    : spots_(spots), among_(among), setting_(setting), positions_(positions_of(spots, among)), index_(positions_) {}

int SpotIndex::shifted(int spot, const Vec3& step) const {
  return image_of(
      spot, [&](const Vec3& p) { return p + step; }, std::identity{});
}

int SpotIndex::turned(int spot, const Axis& axis, double angle) const {
  const auto turn = [&](const Vec3& v) { return rotated(v, axis.direction, angle); };
  return image_of(
      spot, [&](const Vec3& p) { return axis.origin + turn(p - axis.origin); }, turn);
}

int SpotIndex::find(const Spot& wanted) const {
  const int found = among_[index_.nearest(wanted.position)];
  const Spot& spot = spots_[found];
  const bool is_there = norm(spot.position - wanted.position) <= 2 * setting_.tolerance &&
                        norm(cross(spot.direction, wanted.direction)) <= 2 * setting_.angle_tolerance &&
                        norm(cross(spot.run, wanted.run)) <= 2 * setting_.angle_tolerance + kDegree &&
                        (spot.two_way || dot(spot.direction, wanted.direction) >= 0);
  return is_there ? found : kNone;
}

}  // namespace trueup::intent
