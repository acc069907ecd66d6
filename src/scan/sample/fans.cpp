#include "scan/sample/fans.hpp"

#include <bit>
#include <numeric>
#include <utility>

#include "geometry/runs.hpp"

namespace trueup::scan {
namespace {

/// In spacings: half the width of the square that a cell is cut from, and how far off its neighbours' surface a
/// lone sample is a stray.
constexpr double kWidestCell = 4;
constexpr double kStray = 0.7;
/// Surfaces this nearly parallel, of which one lies this steeply above the other, are the two sides of a wall.
constexpr double kParallel = 0.9;
constexpr double kAbove = 0.25;

/// A convex polygon. Each corner starts a side, which faces a neighbour.
class Cell {
 public:
  void start(double half) {
    std::ranges::copy(std::array<Corner, 4>{{{{-half, -half}}, {{half, -half}}, {{half, half}}, {{-half, half}}}},
                      copies_[now_].begin());
    count_ = 4;
    reach_ = 2 * square(half);
  }

  bool can_be_cut_from(double distance_squared) const { return distance_squared < 4 * reach_; }

  /// Keeps the side of `dot(p, towards) = limit` that holds the origin.
  void cut(const Vec2& towards, double limit, int neighbour) {
    const Corners& old = copies_[now_];
    unsigned outside = 0;
    for (int k = count_ - 1; k >= 0; --k)
      outside = 2 * outside + ((beyond_[k] = dot(old[k].place, towards) - limit) > 0 ? 1 : 0);
    if (outside == 0 || count_ == kMost) return;
    // The corners that go follow each other, and two new ones take their place.
    const unsigned next_outside = outside >> 1U | (outside & 1U) << (count_ - 1U);
    const int leaves = std::countr_zero(~outside & next_outside);
    const int enters = std::countr_zero(outside & ~next_outside);
    if (leaves >= count_) return;
    now_ = 1 - now_;
    Corners& kept = copies_[now_];
    const bool wraps = enters < leaves;
    int count = 0;
    if (wraps) kept[count++] = {crossing(old, enters), old[enters].neighbour};
    for (int k = wraps ? enters + 1 : 0; k <= leaves; ++k) kept[count++] = old[k];
    kept[count++] = {crossing(old, leaves), neighbour};
    if (!wraps) kept[count++] = {crossing(old, enters), old[enters].neighbour};
    for (int k = wraps ? count_ : enters + 1; k < count_; ++k) kept[count++] = old[k];
    count_ = count;
    reach_ = 0;
    for (int k = 0; k < count_; ++k) reach_ = std::max(reach_, dot(kept[k].place, kept[k].place));
  }

  Fan fan() const {
    Fan fan{.count = count_};
    for (int k = 0; k < count_; ++k) fan.ring[k] = copies_[now_][k].neighbour;
    return fan;
  }

 private:
  static constexpr int kMost = Fan::kMost;
  struct Corner {
    Vec2 place;
    int neighbour = kNone;
  };
  using Corners = std::array<Corner, kMost>;

  /// Where the cut crosses the side that starts at a corner.
  Vec2 crossing(const Corners& corners, int k) const {
    const int next = k + 1 == count_ ? 0 : k + 1;
    return mix(corners[k].place, corners[next].place, beyond_[k] / (beyond_[k] - beyond_[next]));
  }

  std::array<Corners, 2> copies_;  ///< Each cut reads one and writes the other.
  int now_ = 0;
  int count_ = 0;
  std::array<double, kMost> beyond_{};  ///< By corner: how far beyond the last cut it lay.
  double reach_ = 0;                    ///< The square of the farthest corner's distance.
};

bool is_stray(const Regions& regions, int i) {
  const auto around = regions.samples.around(i);
  if (regions.labels[i] != kNone ||
      std::ranges::count_if(around, [&](int j) { return regions.labels[j] == kNone; }) > 1)
    return false;
  return std::ranges::none_of(around, [&](int j) {
    return regions.has_surface(regions.labels[j]) &&
           distance_to(*regions.all[regions.labels[j]].surface, regions.samples.points[i]) <
               kStray * regions.samples.spacings[i];
  });
}

/// Half its surface's and half its neighbourhood's, unless those disagree: tangent planes must turn gradually at an
/// edge, but beside a thin wall the neighbourhood misleads.
Vec3 normal_for(const Regions& regions, int i) {
  const Vec3& seen = regions.samples.normals[i];
  if (!regions.has_surface(regions.labels[i])) return seen;
  const Vec3 own = offset_from(*regions.all[regions.labels[i]].surface, regions.samples.points[i]).normal;
  return std::abs(dot(own, seen)) < 0.5 && own != Vec3{} ? own
                                                         : normalized(seen + std::copysign(0.5, dot(own, seen)) * own);
}

Fan fan_of(const Regions& regions, std::span<const Vec3> normals, int i, Cell& cell) {
  const Samples& samples = regions.samples;
  const Frame frame = Frame::about(samples.points[i], normals[i]);
  cell.start(kWidestCell * samples.spacings[i]);
  for (const int j : samples.near(i)) {
    const Vec3 p = frame.local(samples.points[j]);
    if (!cell.can_be_cut_from(dot(p, p))) break;
    const bool across_wall = regions.labels[i] != regions.labels[j] && regions.labels[i] != kNone &&
                             regions.labels[j] != kNone && std::abs(dot(normals[i], normals[j])) > kParallel &&
                             square(p.z) > kAbove * dot(p, p);
    if (normals[j] != Vec3{} && !across_wall) cell.cut({p.x, p.y}, dot(p, p) / 2, j);
  }
  return cell.fan();
}

/// Sets of samples whose fans are known to turn alike or against each other.
class Sides {
 public:
  explicit Sides(size_t count) : parents_(count), turned_(count), sizes_(count, 1) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  /// The set, and whether the sample turns against it.
  std::pair<int, bool> find(int i) const {
    bool turned = false;
    for (; parents_[i] != i; i = parents_[i]) turned = turned != (turned_[i] != 0);
    return {i, turned};
  }

  void join(int a, int b, bool against) {
    auto [large, a_turned] = find(a);
    auto [small, b_turned] = find(b);
    if (large == small) return;
    if (sizes_[large] < sizes_[small]) std::swap(large, small);
    parents_[small] = large;
    turned_[small] = against != (a_turned != b_turned) ? 1 : 0;
    sizes_[large] += sizes_[small];
  }

  int size_of(int set) const { return sizes_[set]; }

 private:
  std::vector<int> parents_;
  std::vector<char> turned_;
  std::vector<int> sizes_;
};

struct Vote {
  int a = 0;
  int b = 0;
  double alike = 0;  ///< Negative if they turn against each other.
};

/// Sums the votes between the same two sets, and drops those within one.
void tally(std::vector<Vote>& votes, const Sides& sides) {
  for (Vote& vote : votes) {
    const auto [a, a_turned] = sides.find(vote.a);
    const auto [b, b_turned] = sides.find(vote.b);
    vote = {std::min(a, b), std::max(a, b), a_turned == b_turned ? vote.alike : -vote.alike};
  }
  std::erase_if(votes, [](const Vote& vote) { return vote.a == vote.b; });
  std::ranges::stable_sort(votes, {}, [](const Vote& vote) { return std::pair(vote.a, vote.b); });
  std::vector<Vote> sums;
  for (const Vote& vote : votes) {
    if (sums.empty() || sums.back().a != vote.a || sums.back().b != vote.b) sums.push_back({vote.a, vote.b});
    sums.back().alike += vote.alike;
  }
  std::ranges::stable_sort(sums, std::greater{}, [](const Vote& vote) { return std::abs(vote.alike); });
  votes = std::move(sums);
}

struct Undecided {
  std::vector<Vote> beyond_run;
  std::vector<Vote> doubtful;
};

/// Joins the neighbours in one face and one run, which changes nothing of any other run.
Undecided join_within(const Regions& regions, const Fans& fans, const Run& run, Sides& sides) {
  Undecided left;
  for (int i = run.begin; i < run.end; ++i)
    for (int k = 0; k < fans.of[i].count; ++k) {
      const int j = fans.of[i].ring[k];
      if (!fans.of[i].is_agreed(k)) continue;
      const double cosine = dot(fans.normals[i], fans.normals[j]);
      if (regions.labels[i] == kNone || regions.labels[i] != regions.labels[j] || !(std::abs(cosine) > kParallel)) {
        const int sense = fans.of[j].has(fans.of[i].after(k), i) ? 1 : -1;
        left.doubtful.push_back({i, j, sense * (1 + std::abs(cosine))});
      } else if (j >= run.end) {
        left.beyond_run.push_back({i, j, cosine});
      } else if (i < j) {
        sides.join(i, j, cosine < 0);
      }
    }
  return left;
}

/// Within a face, neighbours agree beyond doubt. Across an edge some may not, so small sets join first, and large ones
/// by all the votes along their border.
Sides find_sides(const Regions& regions, const Fans& fans) {
  Sides sides(fans.of.size());
  const auto by_run =
      map_runs(count_of(fans.of), [&](const Run& run) { return join_within(regions, fans, run, sides); });
  std::vector<Vote> votes;
  for (const Undecided& own : by_run) {
    for (const Vote& sure : own.beyond_run) sides.join(sure.a, sure.b, sure.alike < 0);
    votes.insert(votes.end(), own.doubtful.begin(), own.doubtful.end());
  }
  for (int64_t small = 2; !votes.empty(); small *= 4) {
    tally(votes, sides);
    for (const Vote& vote : votes)
      if (std::min(sides.size_of(sides.find(vote.a).first), sides.size_of(sides.find(vote.b).first)) < small)
        sides.join(vote.a, vote.b, vote.alike < 0);
  }
  return sides;
}

void mark_agreed(std::vector<Fan>& fans, bool either_way) {
  parallel_each(count_of(fans), [&](int i) {
    uint32_t agreed = 0;
    for (int k = 0; k < fans[i].count; ++k)
      if (const int a = fans[i].ring[k], b = fans[i].after(k);
          a != kNone && b != kNone && fans[a].has(b, i, either_way) && fans[b].has(i, a, either_way))
        agreed |= 1U << static_cast<unsigned>(k);
    fans[i].agreed = agreed;
  });
}

}  // namespace

Fans find_fans(const Regions& regions) {
  const int count = regions.samples.count();
  Fans fans{.normals = std::vector<Vec3>(count)};
  const auto set_normal = [&](int i) { fans.normals[i] = is_stray(regions, i) ? Vec3{} : normal_for(regions, i); };
  parallel_do({[&] { fans.of.resize(count); }, [&] { parallel_each(count, set_normal); }});
  for_each_run(count, [&](const Run& run) {
    Cell cell;
    for (int i = run.begin; i < run.end; ++i)
      if (fans.normals[i] != Vec3{}) fans.of[i] = fan_of(regions, fans.normals, i, cell);
  });
  mark_agreed(fans.of, true);
  const Sides sides = find_sides(regions, fans);
  parallel_each(count, [&](int i) {
    if (!sides.find(i).second) return;
    std::ranges::reverse(std::span(fans.of[i].ring).first(fans.of[i].count));
    fans.normals[i] = -fans.normals[i];
  });
  mark_agreed(fans.of, false);
  return fans;
}

}  // namespace trueup::scan
