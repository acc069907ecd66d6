#include "intent/repetition_gaps.hpp"

#include <map>
#include <optional>
#include <queue>
#include <set>
#include <tuple>
#include <utility>

#include "geometry/surface_mesh.hpp"
#include "intent/spot_index.hpp"

namespace trueup::intent {
namespace {

using Shared = std::shared_ptr<const Repetition>;
/// Steps along the seed, and aside from it.
using Cell = std::array<int, 2>;

/// So many members may be left out side by side.
constexpr int kWidestGap = 2;
/// Each gap takes more than so many places.
constexpr int kPlacesPerGap = 4;
/// The share of the step by which one may stray. With gaps allowed, a wide tolerance alone finds a grid among any
/// spots.
constexpr double kMostUneven = 0.05;
/// Five on a lattice are a rectangle and a pair, as in the paper's Figure 8.
constexpr int kFewestInGrid = 6;
/// The seeds that are tried, times the spots; but no fewer seeds than the second.
constexpr int kMostWork = 20'000;
constexpr int kFewestSeeds = 8;
/// So many members of a row are asked for their nearest neighbour beside it, since that may be the one left out.
constexpr size_t kMembersAsked = 3;

/// The spots that a row or an arc leads to if it goes on, and is repeated by the step `aside`.
class Lattice {
 public:
  Lattice(std::span<const Spot> spots, const SpotIndex& index, const Repetition& seed, const Vec3& aside)
      : spots_(spots), seed_(seed), aside_(aside) {
    spread(index);
    reached_ = count_of(cells_);
    if (period() > 0) open_at_widest_gap();
    trim();
  }

  int gaps() const { return extent(0) * extent(1) - count_of(cells_); }
  bool is_whole() const { return gaps() == 0 && reached_ == count_of(cells_); }

  /// What was trimmed off speaks against it as gaps do.
  bool is_meant(double tolerance) const {
    if (gaps() == 0 || kPlacesPerGap * (gaps() + reached_ - count_of(cells_)) >= extent(0) * extent(1)) return false;
    if (seed_.type == PatternType::circular) return extent(0) * seed_.turn < kTurn;
    if (!is_even()) return false;
    if (!is_grid()) return true;
    for (const int level : {0, 1})
      for (int line = low_[level]; line <= high_[level]; ++line)
        if (extent(level) == 1 || filled(level, line) == 0) return false;
    // Staggered rows are a sheared grid that lacks corners.
    const bool is_sheared = std::abs(dot(normalized(mean_step(0)), mean_step(1))) > 4 * tolerance;
    const std::array corners{low_, high_, Cell{low_[0], high_[1]}, Cell{high_[0], low_[1]}};
    return count_of(cells_) >= kFewestInGrid &&
           (!is_sheared || std::ranges::all_of(corners, [&](const Cell& corner) { return cells_.contains(corner); }));
  }

  bool is_grid() const { return aside_ != Vec3{}; }

  /// With the copies of this level innermost.
  Repetition repetition(int inner) const {
    Repetition line = block(inner, inner, 1);
    if (!is_grid()) return line;
    Repetition grid = block(1 - inner, inner, extent(1 - inner));
    grid.of = std::make_shared<const Repetition>(std::move(line));
    return grid;
  }

 private:
  int extent(int level) const { return high_[level] - low_[level] + 1; }

  int at(int level, int along, int across) const {
    const auto found = cells_.find(level == 0 ? Cell{along, across} : Cell{across, along});
    return found != cells_.end() ? found->second : kNone;
  }

  int filled(int level, int line) const {
    int count = 0;
    for (int across = low_[1 - level]; across <= high_[1 - level]; ++across)
      count += at(level, line, across) != kNone ? 1 : 0;
    return count;
  }

  /// The places on a circle that the seed's turn divides; else 0.
  int period() const {
    if (seed_.type != PatternType::circular) return 0;
    const Repetition circle{
        .type = seed_.type, .count = static_cast<int>(std::lround(kTurn / seed_.turn)), .turn = seed_.turn};
    return circle.is_full_circle() ? circle.count : 0;
  }

  /// From neighbour to neighbour, so that an error in the steps does not add up.
  void spread(const SpotIndex& index) {
    const int places = period();
    std::set<int> taken{seed_.members[0]};
    std::queue<Cell> queue;
    queue.emplace();
    cells_[{0, 0}] = seed_.members[0];
    const auto reaches = [&](Cell cell, int level, int steps) {
      const int from = cells_[cell];
      cell[level] = places > 0 ? (cell[level] + steps + kWidestGap * places) % places : cell[level] + steps;
      if (cells_.contains(cell)) return true;
      const int spot = seed_.type == PatternType::circular
                           ? index.turned(from, seed_.axis, steps * seed_.turn)
                           : index.shifted(from, steps * (level == 0 ? seed_.step : aside_));
      if (spot != kNone && taken.insert(spot).second) cells_[queue.emplace(cell)] = spot;
      return spot != kNone;
    };
    for (; !queue.empty(); queue.pop())
      for (int level = 0; level < (is_grid() ? 2 : 1); ++level)
        for (const int sense : {1, -1})
          for (int steps = 1; steps <= kWidestGap + 1 && !reaches(queue.front(), level, sense * steps);) ++steps;
  }

  void open_at_widest_gap() {
    std::pair<int, int> widest{0, 0};
    int last = cells_.rbegin()->first[0] - period();
    for (const auto& [cell, spot] : cells_)
      widest = std::max(widest, {cell[0] - std::exchange(last, cell[0]), cell[0]});
    for (const auto& [cell, spot] : std::exchange(cells_, {}))
      cells_[{(cell[0] - widest.second + period()) % period(), 0}] = spot;
  }

  /// Takes off outer lines that are less than half full, the emptiest first.
  void trim() {
    low_ = high_ = cells_.begin()->first;
    for (const auto& [cell, spot] : cells_)
      for (const int level : {0, 1}) {
        low_[level] = std::min(low_[level], cell[level]);
        high_[level] = std::max(high_[level], cell[level]);
      }
    for (;;) {
      std::tuple<double, int, bool> emptiest{INFINITY, 0, false};
      for (const int level : {0, 1})
        for (const bool is_high : {false, true})
          emptiest = std::min(
              emptiest, {1.0 * filled(level, (is_high ? high_ : low_)[level]) / extent(1 - level), level, is_high});
      const auto [share, level, is_high] = emptiest;
      if (2 * share >= 1 || extent(level) == 1) break;
      is_high ? --high_[level] : ++low_[level];
    }
    std::erase_if(cells_, [&](const auto& entry) {
      const Cell& cell = entry.first;
      return cell[0] < low_[0] || cell[0] > high_[0] || cell[1] < low_[1] || cell[1] > high_[1];
    });
  }

  Vec3 mean_step(int level) const {
    Vec3 sum;
    int count = 0;
    for (const auto& [cell, spot] : cells_)
      if (const int next = at(level, cell[level] + 1, cell[1 - level]); next != kNone) {
        sum += spots_[next].position - spots_[spot].position;
        ++count;
      }
    return count > 0 ? sum / count : (level == 0 ? seed_.step : aside_);
  }

  bool is_even() const {
    const std::array steps{mean_step(0), mean_step(1)};
    const double limit = kMostUneven * (is_grid() ? std::min(norm(steps[0]), norm(steps[1])) : norm(steps[0]));
    for (const auto& [cell, spot] : cells_)
      for (const int level : {0, 1})
        if (const int next = at(level, cell[level] + 1, cell[1 - level]);
            next != kNone && norm(spots_[next].position - spots_[spot].position - steps[level]) > limit)
          return false;
    return true;
  }

  /// The repetition along `level` of the first so many lines along `inner`.
  Repetition block(int level, int inner, int lines) const {
    Repetition result{seed_.type, extent(level), {}, seed_.axis, seed_.turn, seed_.spacing};
    if (seed_.type == PatternType::linear) {
      result.step = mean_step(level);
      result.spacing = norm(result.step);
    }
    for (int place = 0; place < lines * extent(inner); ++place) {
      const int spot = at(inner, low_[inner] + place % extent(inner), low_[1 - inner] + place / extent(inner));
      spot != kNone ? result.members.push_back(spot) : result.gaps.push_back(place);
    }
    return result;
  }

  std::span<const Spot> spots_;
  const Repetition& seed_;
  Vec3 aside_;
  std::map<Cell, int> cells_;
  int reached_ = 0;
  Cell low_{};
  Cell high_{};
};

/// The steps by which a row may be repeated: none, and those to the nearest spots off its line.
std::vector<Vec3> steps_aside(std::span<const Spot> spots, std::span<const int> among, const Repetition& seed,
                              double tolerance) {
  std::vector<Vec3> steps(1);
  if (seed.type != PatternType::linear) return steps;
  const Vec3 along = normalized(seed.step);
  for (const int member : std::span(seed.members).first(kMembersAsked)) {
    Vec3 nearest;
    for (const int other : among)
      if (const Vec3 step = spots[other].position - spots[member].position;
          norm(reject(step, along)) > 4 * tolerance && (nearest == Vec3{} || norm(step) < norm(nearest)))
        nearest = std::copysign(1, dot(step, kAskew)) * step;
    if (std::ranges::none_of(steps, [&](const Vec3& step) { return norm(step - nearest) <= tolerance; }))
      steps.push_back(nearest);
  }
  return steps;
}

/// The longest rows and arcs first.
std::vector<const Repetition*> seeds_in(std::span<const Shared> whole) {
  std::vector<const Repetition*> seeds;
  for (const Shared& one : whole)
    if (!one->of && one->members.size() >= kMembersAsked && !one->is_full_circle()) seeds.push_back(one.get());
  std::ranges::stable_sort(seeds, {}, [](const Repetition* seed) { return std::pair(-seed->count, seed->spacing); });
  return seeds;
}

}  // namespace

std::vector<Shared> list_with_gaps(std::span<const Spot> spots, std::span<const int> among, const Setting& setting,
                                   std::span<const Shared> whole) {
  const SpotIndex index(spots, among, setting);
  std::vector<Shared> found;
  std::vector<bool> explained(spots.size());
  int tries = std::max(kFewestSeeds, kMostWork / count_of(among));
  for (const Repetition* seed : seeds_in(whole)) {
    if (std::ranges::all_of(seed->members, [&](int spot) { return explained[spot]; })) continue;
    if (--tries < 0) break;
    for (const Vec3& aside : steps_aside(spots, among, *seed, setting.tolerance)) {
      const Lattice lattice(spots, index, *seed, aside);
      const bool is_meant = lattice.is_meant(setting.tolerance);
      if (!is_meant && !(lattice.is_grid() && lattice.is_whole())) continue;
      const Repetition repetition = lattice.repetition(0);
      for (const int spot : repetition.members) explained[spot] = explained[spot] || lattice.is_grid();
      if (!is_meant) continue;
      found.push_back(std::make_shared<const Repetition>(repetition));
      if (lattice.is_grid()) found.push_back(std::make_shared<const Repetition>(lattice.repetition(1)));
    }
  }
  return found;
}

std::vector<Stride> strides_of(const Repetition& repetition, const Repetition& level) {
  // Where a grid's first row has a gap, another row ties that column to the others.
  const bool by_any_row = &level != &repetition && !level.gaps.empty();
  const std::vector<int> places = (by_any_row ? repetition : level).by_place();
  const int size = level.copy_size();
  const int row_size = level.count * size;
  const auto stride_to = [&](int place) -> std::optional<Stride> {
    for (int copies = 1; copies * size <= place; ++copies)
      for (int to = place; to < count_of(places); to += row_size)
        if (places[to] != kNone && places[to - copies * size] != kNone)
          return Stride{places[to - copies * size], places[to], copies};
    return std::nullopt;
  };
  std::vector<Stride> strides;
  for (int place = size; place < row_size; ++place)
    if (const auto stride = stride_to(place)) strides.push_back(*stride);
  return strides;
}

}  // namespace trueup::intent
