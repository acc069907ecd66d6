#include "scan/carve/complex.hpp"

#include <utility>

#include "geometry/disjoint_sets.hpp"

namespace trueup::cells {

Complex::Complex(const Box& box) : thinnest_(1e-10 * box.diagonal()), cells_(1) {
  for (unsigned i = 0; i < 8; ++i)
    vertices_.push_back({(i & 1U) != 0 ? box.high.x : box.low.x, (i & 2U) != 0 ? box.high.y : box.low.y,
                         (i & 4U) != 0 ? box.high.z : box.low.z});
  for (const auto& corners : std::to_array<std::vector<int>>(
           {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}})) {
    cells_[0].walls.push_back(count_of(walls_));
    walls_.push_back({corners, 0});
  }
  cells_[0].box = box;
}

void Complex::add_between(int from, int to, std::vector<int>& corners) const {
  const auto middle = middles_.find(edge_key(from, to));
  if (middle == middles_.end()) return;
  add_between(from, middle->second, corners);
  corners.push_back(middle->second);
  add_between(middle->second, to, corners);
}

void Complex::conform(Wall& wall) const {
  std::vector<int> corners;
  for (size_t i = 0; i < wall.corners.size(); ++i) {
    corners.push_back(wall.corners[i]);
    add_between(wall.corners[i], wall.corners[(i + 1) % wall.corners.size()], corners);
  }
  wall.corners = std::move(corners);
}

void Complex::conform() {
  for (Wall& wall : walls_) conform(wall);
}

int Complex::side_of(int vertex, const Plane& plane) const {
  const double height = dot(vertices_[vertex] - plane.origin, plane.axis);
  return height > thinnest_ ? 1 : (height < -thinnest_ ? -1 : 0);
}

std::pair<bool, bool> Complex::sides_of(int cell, const Plane& plane) const {
  std::pair<bool, bool> sides;
  for (const int wall : cells_[cell].walls)
    for (const int v : walls_[wall].corners) {
      const int side = side_of(v, plane);
      sides = {sides.first || side < 0, sides.second || side > 0};
      if (sides.first && sides.second) return sides;
    }
  return sides;
}

void Complex::measure(Cell& cell) const {
  cell.box = {};
  for (const int wall : cell.walls)
    for (const int v : walls_[wall].corners) cell.box.add(vertices_[v]);
}

Complex::Wall Complex::split_wall(int wall, const Plane& plane) {
  Wall other = walls_[wall];
  const std::vector<int> corners = std::exchange(other.corners, {});
  std::vector<int>& behind = walls_[wall].corners = {};
  for (size_t i = 0; i < corners.size(); ++i) {
    const int a = corners[i];
    const int b = corners[(i + 1) % corners.size()];
    if (side_of(a, plane) <= 0) behind.push_back(a);
    if (side_of(a, plane) >= 0) other.corners.push_back(a);
    if (side_of(a, plane) * side_of(b, plane) >= 0) continue;
    const auto [middle, is_new] = middles_.try_emplace(edge_key(a, b), count_of(vertices_));
    const double share = dot(plane.origin - vertices_[a], plane.axis) / dot(vertices_[b] - vertices_[a], plane.axis);
    if (is_new) vertices_.push_back(mix(vertices_[a], vertices_[b], share));
    behind.push_back(middle->second);
    other.corners.push_back(middle->second);
  }
  return other;
}

void Complex::split(int cell, const Plane& plane) {
  const int added = count_of(cells_);
  cells_.emplace_back();
  const auto hand_over = [&](int wall) {
    (walls_[wall].back == cell ? walls_[wall].back : walls_[wall].front) = added;
    cells_[added].walls.push_back(wall);
  };
  for (const int wall : cells_[cell].walls) conform(walls_[wall]);
  std::vector<int> rim;
  for (const int wall : std::exchange(cells_[cell].walls, {})) {
    const auto has_side = [&](int side) {
      return std::ranges::any_of(walls_[wall].corners, [&](int v) { return side_of(v, plane) == side; });
    };
    const bool is_behind = has_side(-1);
    if (is_behind && has_side(1)) {
      walls_.push_back(split_wall(wall, plane));
      is_cut_.push_back(is_cut_[wall]);
      if (const int beyond = walls_[wall].back == cell ? walls_[wall].front : walls_[wall].back; beyond != kNone)
        cells_[beyond].walls.push_back(count_of(walls_) - 1);
      hand_over(count_of(walls_) - 1);
    }
    is_behind ? cells_[cell].walls.push_back(wall) : hand_over(wall);
    std::ranges::copy_if(walls_[wall].corners, std::back_inserter(rim), [&](int v) { return side_of(v, plane) == 0; });
  }
  sort_unique(rim);
  Vec3 centre;
  for (const int v : rim) centre += vertices_[v] / count_of(rim);
  const Frame frame = Frame::about(centre, plane.axis);
  std::ranges::sort(rim, {}, [&](int v) {
    const Vec3 p = frame.local(vertices_[v]);
    return std::atan2(p.y, p.x);
  });
  walls_.push_back({std::move(rim), cell, added});
  is_cut_.push_back(true);
  for (const int one : {cell, added}) {
    cells_[one].walls.push_back(count_of(walls_) - 1);
    measure(cells_[one]);
  }
}

std::vector<int> Complex::rooms() const {
  DisjointSets rooms(cells_.size());
  for (const Wall& wall : walls_)
    if (wall.surface == kNone && wall.front != kNone) rooms.join(wall.back, wall.front);
  return std::move(rooms).least_members();
}

void Complex::insert(std::span<const Plane> planes, int surface, const Box& near) {
  const std::vector<int> room_of = rooms();
  const auto reaches_behind = [&](int cell) {
    return std::ranges::all_of(planes, [&](const Plane& plane) { return sides_of(cell, plane).first; });
  };
  std::vector<bool> is_met(cells_.size());
  for (int cell = 0; cell < count_of(room_of); ++cell)
    if (!is_met[room_of[cell]] && cells_[cell].box.meets(near) && reaches_behind(cell)) is_met[room_of[cell]] = true;
  is_cut_.assign(walls_.size(), false);
  std::vector<bool> is_behind(cells_.size());
  for (int cell = 0; cell < count_of(room_of); ++cell)
    is_behind[cell] =
        is_met[room_of[cell]] && reaches_behind(cell) && std::ranges::all_of(planes, [&](const Plane& plane) {
          const auto [behind, in_front] = sides_of(cell, plane);
          if (behind && in_front) split(cell, plane);
          return behind;
        });
  // A side's plane goes on past its corners, and is no surface there.
  for (size_t wall = 0; wall < walls_.size(); ++wall)
    if (const int back = walls_[wall].back; is_cut_[wall] && back < count_of(is_behind) && is_behind[back])
      walls_[wall].surface = surface;
}

}  // namespace trueup::cells
