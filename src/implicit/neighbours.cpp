#include "implicit/neighbours.hpp"

#include <algorithm>

#include "implicit/box_index.hpp"
#include "run/parallel.hpp"

namespace trueup::implicit {
namespace {

/// More than surround a patch in a grid.
constexpr size_t kMostNeighbours = 12;

/// Samples stop short of a patch's border, so the balls of neighbours may not quite meet.
constexpr double kGapMargin = 1.25;

/// Two samples of one point differ by less than this multiple of the tolerance.
constexpr double kEndMargin = 3;

struct Neighbour {
  enum class Tie { end, richer, near };  ///< A richer group may take one in from anywhere within its ball.
  Tie tie = Tie::near;
  double apart = 0;
  int group = 0;
};

Cube cube_about(std::span<const double> point, double reach) {
  return {{point[0], point[1], point.size() > 2 ? point[2] : 0}, reach};
}

/// The first and last points of a group of curves.
std::vector<Cube> ends_of(const Scene& scene, const Group& group) {
  std::vector<Cube> ends;
  if (scene.dimension != 2 || group.family == kNoFamily) return ends;
  for (const Member& member : group.members) {
    const Patch& patch = scene.patches[member.patch];
    for (const int end : {0, point_count(patch) - 1})
      ends.push_back(cube_about(point_of(patch, end), kEndMargin * member.tolerance / 2));
  }
  return ends;
}

/// Cubes that belong to groups.
struct Places {
  std::vector<int> owners;
  BoxIndex index;
};

template <class CubesOf>
Places places_of(std::span<const Group> groups, const CubesOf& cubes_of) {
  std::vector<int> owners;
  std::vector<Cube> cubes;
  for (int i = 0; i < std::ssize(groups); ++i) {
    if (groups[i].family == kNoFamily) continue;
    for (const Cube& cube : cubes_of(groups[i])) cubes.push_back(cube);
    owners.resize(cubes.size(), i);
  }
  Places places{std::move(owners), BoxIndex(std::move(cubes))};
  for (int item = 0; item < std::ssize(places.owners); ++item) places.index.admit(item);
  return places;
}

Cube cube_of(const Group& group) { return cube_about(group.factor.ball.centre, kGapMargin * group.factor.ball.radius); }

std::vector<Neighbour> neighbours_of(const Scene& scene, std::span<const Group> groups, int doubted,
                                     const Places& balls, const Places& ends) {
  using Tie = Neighbour::Tie;
  const Group& group = groups[doubted];
  const size_t limit = search_limit(groups.size());
  std::vector<Neighbour> found;
  const auto add = [&](int other, Tie tie) {
    const Ball& ball = groups[other].factor.ball;
    const double apart = distance(ball.centre, group.factor.ball.centre) / (ball.radius + group.factor.ball.radius);
    if (other != doubted && apart <= kGapMargin) found.push_back({tie, apart, other});
  };
  for (const Cube& end : ends_of(scene, group))
    for (const int item : ends.index.search(end, limit)) add(ends.owners[item], Tie::end);
  if (const std::vector<int> items = balls.index.search(cube_of(group), limit); items.size() <= limit) {
    for (const int item : items)
      add(balls.owners[item], groups[balls.owners[item]].family > group.family ? Tie::richer : Tie::near);
  }
  std::ranges::sort(found, [&](const Neighbour& a, const Neighbour& b) {
    if (a.tie != b.tie || a.apart != b.apart) return std::tie(a.tie, a.apart) < std::tie(b.tie, b.apart);
    return comes_first(scene, groups[a.group], groups[b.group]);
  });
  return {found.begin(), found.begin() + static_cast<int>(std::min(found.size(), kMostNeighbours))};
}

}  // namespace

bool are_near(const Ball& a, const Ball& b) {
  return distance(a.centre, b.centre) <= kGapMargin * (a.radius + b.radius);
}

std::vector<NearPair> near_pairs(const Scene& scene, std::span<const Group> groups, std::vector<int> doubted) {
  if (doubted.empty()) return {};
  std::ranges::sort(doubted, [&](int a, int b) { return comes_first(scene, groups[a], groups[b]); });
  const Places balls = places_of(groups, [](const Group& group) { return std::array{cube_of(group)}; });
  const Places ends = places_of(groups, [&](const Group& group) { return ends_of(scene, group); });
  std::vector<std::vector<Neighbour>> neighbours(doubted.size());
  parallel_for(static_cast<int>(doubted.size()),
               [&](int i) { neighbours[i] = neighbours_of(scene, groups, doubted[i], balls, ends); });
  std::vector<NearPair> pairs;
  for (size_t rank = 0; rank < kMostNeighbours; ++rank) {
    for (size_t i = 0; i < doubted.size(); ++i)
      if (rank < neighbours[i].size())
        pairs.push_back({doubted[i], neighbours[i][rank].group, neighbours[i][rank].tie == Neighbour::Tie::end});
  }
  return pairs;
}

}  // namespace trueup::implicit
