#include "scan/carve/choose_rooms.hpp"

#include <map>
#include <numeric>

#include "geometry/disjoint_sets.hpp"
#include "geometry/point_index.hpp"

namespace trueup::cells {
namespace {

/// Space is probed at about so many points.
constexpr double kProbes = 60'000;
/// The costs are volumes: in reaches for a unit of area that the scan does not show, and in reaches times details for a
/// unit of edge.
constexpr double kUnseenArea = 1;
constexpr double kEdge = 0.7;
/// Where four faces meet in an edge, the solid touches itself. The price rises in steps, so that small rooms give way.
constexpr std::array kTouching{5.0, 50.0, 1e3, 1e6};
/// What a face costs, in cubed details, and in squared ones the area up to which it is tried without.
constexpr double kFace = 1.5;
constexpr double kSmallFace = 40;
constexpr double kCrumb = 0.1;
constexpr int kMostSweeps = 20;

/// The i-th of a sequence that fills the unit cube evenly.
Vec3 spread(int i) {
  return {wrapped(0.5 + i * 0.8191725134, 0, 1), wrapped(0.5 + i * 0.6710436067, 0, 1),
          wrapped(0.5 + i * 0.5497004779, 0, 1)};
}

class Chooser {
 public:
  Chooser(const Complex& complex, std::span<const Shape> shapes, const OrientedPoints& oriented, const Frame& frame,
          const Scales& scales)
      : vertices_(complex.vertices()),
        walls_(complex.walls()),
        shapes_(shapes),
        oriented_(oriented),
        frame_(frame),
        scales_(scales),
        index_(oriented.centres),
        room_of_(complex.rooms()),
        rooms_(room_of_.size()) {
    weigh_volumes();
    weigh_walls();
  }

  std::vector<bool> run() {
    for (Room& room : rooms_) room.is_solid = !room.is_outer && room.material > room.volume / 2;
    for (const double touching : kTouching) {
      touching_ = touching;
      for (int sweep = 0; sweep < kMostSweeps && flip_rooms(); ++sweep) {
      }
    }
    for (int sweep = 0; sweep < kMostSweeps && level_small_faces(); ++sweep) {
    }
    drop_crumbs_and_voids();
    std::vector<bool> solid;
    solid.reserve(room_of_.size());
    for (const int room : room_of_) solid.push_back(rooms_[room].is_solid);
    return solid;
  }

 private:
  struct Room {
    double volume = 0;
    double material = 0;
    bool is_outer = false;
    bool is_solid = false;
    std::map<int, double> borders;  ///< By neighbour: what it costs if only one of them is solid.
    std::vector<int> edges;
  };

  struct Edge {
    double length = 0;
    std::vector<int> walls;
    bool is_free = false;
  };

  /// Calls `visit` with so many points of each of a wall's triangles as `count` asks for, and its area vector.
  void each_triangle(const Complex::Wall& wall, const auto& visit) const {
    for (size_t i = 2; i < wall.corners.size(); ++i) {
      const std::array corners{vertices_[wall.corners[0]], vertices_[wall.corners[i - 1]], vertices_[wall.corners[i]]};
      visit(corners, cross(corners[1] - corners[0], corners[2] - corners[0]) / 2);
    }
  }

  static Vec3 point_in(const std::array<Vec3, 3>& corners, const Vec3& shares) {
    return mix(corners[0], mix(corners[1], corners[2], shares.x), std::sqrt(shares.y));
  }

  bool is_material(const Vec3& local) const {
    const Vec3 point = frame_.global(local);
    std::array<int, 4> nearest{};
    double height = 0;
    for (const int t : index_.nearest(point, nearest))
      height += oriented_.areas[t] * dot(normalized(point - oriented_.centres[t]), oriented_.normals[t]);
    return height < 0;
  }

  void weigh_volumes() {
    std::vector<std::pair<Vec3, int>> sums(room_of_.size());
    for (const Complex::Wall& wall : walls_) {
      rooms_[room_of_[wall.back]].is_outer |= wall.front == kNone;
      for (const int cell : {wall.back, wall.front})
        for (const int v : cell != kNone ? wall.corners : std::vector<int>{})
          sums[cell] = {sums[cell].first + vertices_[v], sums[cell].second + 1};
    }
    const double grain = std::pow(scales_.size / 2, 3) / kProbes;
    int probe = 0;
    for (const Complex::Wall& wall : walls_)
      for (const int cell : {wall.back, wall.front}) {
        if (cell == kNone || rooms_[room_of_[cell]].is_outer) continue;
        Room& room = rooms_[room_of_[cell]];
        const Vec3 apex = sums[cell].first / sums[cell].second;
        each_triangle(wall, [&](const auto& corners, const Vec3& area) {
          const double volume = std::abs(dot(area, corners[0] - apex)) / 3;
          const int count = static_cast<int>(std::ceil(volume / grain - 1e-6));
          room.volume += volume;
          for (int i = 0; i < count; ++i) {
            const Vec3 shares = spread(++probe);
            room.material +=
                is_material(mix(apex, point_in(corners, shares), std::cbrt(shares.z))) ? volume / count : 0;
          }
        });
      }
  }

  double unseen_area_of(const Complex::Wall& wall) const {
    constexpr double kAlong = 0.7;
    double unseen = 0;
    each_triangle(wall, [&](const auto& corners, const Vec3& area) {
      const int count = static_cast<int>(std::ceil(norm(area) / square(scales_.detail) - 1e-6));
      const Vec3 normal = frame_.global(normalized(area)) - frame_.origin;
      for (int i = 0; i < count; ++i) {
        const Vec3 point = frame_.global(point_in(corners, spread(i)));
        const int t = index_.nearest(point);
        const bool is_seen = std::abs(dot(normal, oriented_.normals[t])) > kAlong &&
                             std::abs(dot(point - oriented_.centres[t], normal)) < 2 * scales_.reach;
        unseen += is_seen ? 0 : norm(area) / count;
      }
    });
    return unseen;
  }

  void weigh_walls() {
    std::unordered_map<std::uint64_t, int> edge_at;
    for (int w = 0; w < count_of(walls_); ++w) {
      const Complex::Wall& wall = walls_[w];
      if (wall.surface == kNone || room_of_[wall.back] == room_of_[wall.front]) continue;
      const std::array sides{room_of_[wall.back], room_of_[wall.front]};
      if (rooms_[sides[0]].is_outer && rooms_[sides[1]].is_outer) continue;
      const bool is_inferred = shapes_[wall.surface].is_inferred;
      const double cost = is_inferred ? 0 : kUnseenArea * scales_.reach * unseen_area_of(wall);
      inner_walls_.push_back(w);
      rooms_[sides[0]].borders[sides[1]] += cost;
      rooms_[sides[1]].borders[sides[0]] += cost;
      for (size_t i = 0; i < wall.corners.size(); ++i) {
        const int a = wall.corners[i];
        const int b = wall.corners[(i + 1) % wall.corners.size()];
        const auto [entry, is_new] = edge_at.try_emplace(edge_key(a, b), count_of(edges_));
        if (is_new) edges_.push_back({norm(vertices_[a] - vertices_[b])});
        edges_[entry->second].walls.push_back(w);
        edges_[entry->second].is_free |= is_inferred;
        for (const int side : sides) rooms_[side].edges.push_back(entry->second);
      }
    }
    for (Room& room : rooms_) sort_unique(room.edges);
  }

  bool is_face(int wall) const {
    return rooms_[room_of_[walls_[wall].back]].is_solid != rooms_[room_of_[walls_[wall].front]].is_solid;
  }

  double cost_about(const Room& room) const {
    double cost = room.is_solid ? room.volume - room.material : room.material;
    for (const auto& [other, unseen] : room.borders) cost += rooms_[other].is_solid != room.is_solid ? unseen : 0;
    for (const int e : room.edges) {
      int faces = 0;
      bool is_sharp = false;
      for (int last = kNone; const int wall : edges_[e].walls)
        if (is_face(wall)) {
          is_sharp = ++faces > 1 && walls_[wall].surface != last;
          last = walls_[wall].surface;
        }
      cost += square(scales_.reach) *
              (faces > 2
                   ? touching_ * (scales_.reach + edges_[e].length)
                   : (is_sharp && !edges_[e].is_free ? kEdge * scales_.detail / scales_.reach * edges_[e].length : 0));
    }
    return cost;
  }

  /// What flipping a room adds to the cost.
  double flip(Room& room) const {
    const double before = cost_about(room);
    room.is_solid = !room.is_solid;
    return cost_about(room) - before;
  }

  /// Each alone, or with a neighbour that is like it.
  bool flip_rooms() {
    const double least_gain = 1e-6 * std::pow(scales_.reach, 3);
    bool changed = false;
    for (Room& room : rooms_) {
      if (room.is_outer || room.borders.empty()) continue;
      const double rise = flip(room);
      const auto follows = [&](const auto& border) {
        Room& other = rooms_[border.first];
        if (other.is_outer || other.is_solid == room.is_solid || other.volume > room.volume) return false;
        if (rise + flip(other) < -least_gain) return true;
        other.is_solid = !other.is_solid;
        return false;
      };
      if (rise < -least_gain || std::ranges::any_of(room.borders, follows)) {
        changed = true;
      } else {
        room.is_solid = !room.is_solid;
      }
    }
    return changed;
  }

  /// The walls of each face of the solid as it is now.
  std::vector<std::vector<int>> faces() const {
    DisjointSets pieces(walls_.size());
    for (const Edge& edge : edges_)
      for (int last = kNone; const int wall : edge.walls)
        if (is_face(wall)) {
          if (last != kNone && walls_[last].surface == walls_[wall].surface) pieces.join(last, wall);
          last = wall;
        }
    std::map<int, std::vector<int>> by_first;
    for (const int wall : inner_walls_)
      if (is_face(wall)) by_first[pieces.find(wall)].push_back(wall);
    std::vector<std::vector<int>> all;
    all.reserve(by_first.size());
    for (auto& entry : by_first) all.push_back(std::move(entry.second));
    return all;
  }

  bool is_small(std::span<const int> face) const {
    double area = 0;
    for (const int wall : face)
      each_triangle(walls_[wall], [&](const auto& /*corners*/, const Vec3& vector) { area += norm(vector); });
    return area < kSmallFace * square(scales_.detail) && !shapes_[walls_[face[0]].surface].is_inferred;
  }

  /// Flips all the rooms on one side of a face, if that saves faces that are worth more than it costs.
  bool level(std::span<const int> face, bool solid_side, int& face_count) {
    constexpr int kMostSaved = 8;
    std::vector<int> side;
    for (const int wall : face)
      for (const int cell : {walls_[wall].back, walls_[wall].front})
        if (is_face(wall) && rooms_[room_of_[cell]].is_solid == solid_side) side.push_back(room_of_[cell]);
    sort_unique(side);
    if (side.empty() || std::ranges::any_of(side, [&](int r) { return rooms_[r].is_outer; })) return false;
    double rise = 0;
    for (const int r : side) rise += flip(rooms_[r]);
    const double price = kFace * std::pow(scales_.detail, 3);
    if (const int left = rise < kMostSaved * price ? count_of(faces()) : face_count;
        left < face_count && rise < price * (face_count - left)) {
      face_count = left;
      return true;
    }
    for (const int r : side) rooms_[r].is_solid = solid_side;
    return false;
  }

  /// A lump or a pit is many rooms, none of which gains by going alone.
  bool level_small_faces() {
    const std::vector<std::vector<int>> all = faces();
    int count = count_of(all);
    for (const std::vector<int>& face : all)
      if (is_small(face) && !level(face, true, count)) level(face, false, count);
    return count < count_of(all);
  }

  void drop_crumbs_and_voids() {
    for (const bool solid : {true, false}) {
      DisjointSets lumps(rooms_.size());
      for (int r = 0; r < count_of(rooms_); ++r)
        for (const auto& border : rooms_[r].borders)
          if (rooms_[border.first].is_solid == rooms_[r].is_solid) lumps.join(r, border.first);
      std::vector<double> volumes(rooms_.size());
      for (int r = 0; r < count_of(rooms_); ++r)
        if (rooms_[r].is_solid == solid) volumes[lumps.find(r)] += rooms_[r].is_outer ? INFINITY : rooms_[r].volume;
      const double least = solid ? kCrumb * std::ranges::max(volumes) : INFINITY;
      for (int r = 0; r < count_of(rooms_); ++r)
        if (rooms_[r].is_solid == solid && volumes[lumps.find(r)] < least) rooms_[r].is_solid = !solid;
    }
  }

  const std::vector<Vec3>& vertices_;
  const std::vector<Complex::Wall>& walls_;
  std::span<const Shape> shapes_;
  const OrientedPoints& oriented_;
  Frame frame_;
  Scales scales_;
  PointIndex index_;
  std::vector<int> room_of_;
  std::vector<Room> rooms_;  ///< By its first cell.
  std::vector<Edge> edges_;
  std::vector<int> inner_walls_;  ///< Those that may become faces.
  double touching_ = 0;
};

}  // namespace

std::vector<bool> choose_rooms(const Complex& complex, std::span<const Shape> shapes, const OrientedPoints& oriented,
                               const Frame& frame, const Scales& scales) {
  return Chooser(complex, shapes, oriented, frame, scales).run();
}

}  // namespace trueup::cells
