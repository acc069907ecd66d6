#include "history/search/region.hpp"

#include <numeric>
#include <ranges>

#include "geometry/disjoint_sets.hpp"

namespace trueup::history {
namespace {

/// Stands for all the cells that are not free, or that cannot be reached from a seed.
constexpr int kBlocked = 0;

/// Union-find over cells, whose last joins can be taken back.
class Rooms {
 public:
  explicit Rooms(int count) : parent_(count), size_(count, 1), seeds_(count) {
    std::iota(parent_.begin(), parent_.end(), 0);
    size_[kBlocked] = count;
  }

  void seed(int cell) { seeds_[cell] = 1; }
  int find(int cell) const {
    while (parent_[cell] != cell) cell = parent_[cell];
    return cell;
  }
  bool has_seed(int room) const { return seeds_[room] > 0; }

  /// Joins all the pairs; or none, if a seed would then be blocked.
  void join_all(std::span<const std::array<int, 2>> pairs) {
    std::vector<int> joined;
    for (const auto& [one, other] : pairs) {
      int kept = find(one);
      int lost = find(other);
      if (kept == lost) continue;
      if (size_[kept] < size_[lost]) std::swap(kept, lost);
      if (kept == kBlocked && has_seed(lost)) return undo(joined);
      parent_[lost] = kept;
      size_[kept] += size_[lost];
      seeds_[kept] += seeds_[lost];
      joined.push_back(lost);
    }
  }

 private:
  void undo(const std::vector<int>& joined) {
    for (const int lost : std::views::reverse(joined)) {
      size_[parent_[lost]] -= size_[lost];
      seeds_[parent_[lost]] -= seeds_[lost];
      parent_[lost] = lost;
    }
  }

  std::vector<int> parent_;
  std::vector<int> size_;
  std::vector<int> seeds_;
};

class Chooser {
 public:
  Chooser(const Arrangement& arrangement, std::span<const int> seeds, const std::function<bool(int)>& is_free)
      : arrangement_(arrangement), number_(arrangement.cells().size(), kBlocked), cells_{Arrangement::kOutside} {
    for (const int seed : seeds) take(seed);
    seed_count_ = count_of(cells_) - 1;
    for (size_t i = 1; i < cells_.size(); ++i)
      for (const int half : arrangement.cells()[cells_[i]].halves)
        if (const int other = arrangement.cell_of(half ^ 1);
            other != Arrangement::kOutside && number_[other] == kBlocked && is_free(other))
          take(other);
  }

  void give_up_guides(std::span<const double> worth) {
    std::vector<std::vector<std::array<int, 2>>> sides(worth.size());
    for (int i = 1; i < count_of(cells_); ++i)
      for (const int half : halves_of(i))
        if (const int other = number_at(half ^ 1); other < i) sides[arrangement_.guide_of(half)].push_back({other, i});
    std::vector<int> order(worth.size());
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](int guide) { return sides[guide].empty(); });
    std::ranges::stable_sort(order, {}, [&](int guide) { return worth[guide]; });
    Rooms rooms(count_of(cells_));
    for (int i = 1; i <= seed_count_; ++i) rooms.seed(i);
    for (const int guide : order) rooms.join_all(sides[guide]);
    for (int i = 0; i < count_of(cells_); ++i) {
      room_.push_back(rooms.find(i));
      inside_.push_back(rooms.has_seed(i));
    }
  }

  /// The guides that are left also shut off rooms with no seed. Those join where that saves corners.
  void fill_rooms() {
    DisjointSets suites(cells_.size());
    std::vector<std::vector<int>> walls(cells_.size());
    const auto is_empty = [&](int room) { return room != kBlocked && !inside_[room]; };
    for (int i = 1; i < count_of(cells_); ++i)
      for (const int half : halves_of(i))
        if (const int other = room_at(half ^ 1); is_empty(room_[i]) && other != room_[i]) {
          walls[room_[i]].push_back(half);
          if (is_empty(other)) suites.join(room_[i], other);
        }
    std::vector<std::vector<int>> rooms_of(cells_.size());
    for (int room = 1; room < count_of(cells_); ++room)
      if (!walls[room].empty()) rooms_of[suites.find(room)].push_back(room);
    for (const std::vector<int>& suite : rooms_of)
      if (suite.size() > 1) try_to_turn(suite, walls);
    for (bool changed = true; changed;) {
      changed = false;
      for (int room = 1; room < count_of(cells_); ++room)
        if (!walls[room].empty()) changed |= try_to_turn(std::array{room}, walls);
    }
  }

  std::vector<Region> regions() const {
    std::vector<Region> all;
    std::vector<bool> done(cells_.size());
    for (int seed = 1; seed <= seed_count_; ++seed) {
      if (done[seed]) continue;
      done[seed] = true;
      Region region{{cells_[seed]}};
      std::vector<int> border;
      for (size_t i = 0; i < region.cells.size(); ++i)
        for (const int half : arrangement_.cells()[region.cells[i]].halves) {
          const int other = number_at(half ^ 1);
          if (is_border(half)) border.push_back(half);
          if (is_border(half) || done[other]) continue;
          done[other] = true;
          region.cells.push_back(cells_[other]);
        }
      std::ranges::sort(region.cells);
      if (trace(std::move(border), region)) all.push_back(std::move(region));
    }
    return all;
  }

 private:
  void take(int cell) {
    if (number_[cell] != kBlocked) return;
    number_[cell] = count_of(cells_);
    cells_.push_back(cell);
  }

  const std::vector<int>& halves_of(int number) const { return arrangement_.cells()[cells_[number]].halves; }
  int number_at(int half) const { return number_[arrangement_.cell_of(half)]; }
  int room_at(int half) const { return room_[number_at(half)]; }
  bool is_border(int half) const { return inside_[room_at(half)] && !inside_[room_at(half ^ 1)]; }

  int corners_at(int node) const {
    constexpr int kPinch = 3;
    int count = 0;
    int guides = 0;
    for (const int half : arrangement_.halves_from(node))
      if (is_border(half) || is_border(half ^ 1)) {
        ++count;
        guides ^= arrangement_.guide_of(half);
      }
    return count > 2 ? kPinch : (guides != 0 ? 1 : 0);
  }

  bool try_to_turn(std::span<const int> rooms, const std::vector<std::vector<int>>& walls) {
    const auto corners = [&] {
      std::vector<int> nodes;
      for (const int room : rooms)
        for (const int half : walls[room]) nodes.push_back(arrangement_.start_of(half));
      sort_unique(nodes);
      // A whole circle has no corner, but is a stroke.
      int count = 0;
      for (const int node : nodes) count += 2 * corners_at(node);
      const bool has_border = std::ranges::any_of(rooms, [&](int room) {
        return std::ranges::any_of(walls[room], [&](int half) { return is_border(half) || is_border(half ^ 1); });
      });
      return count + (has_border ? 1 : 0);
    };
    const auto turn = [&] {
      for (const int room : rooms) inside_[room] = !inside_[room];
    };
    const int before = corners();
    turn();
    if (corners() < before) return true;
    turn();
    return false;
  }

  bool trace(std::vector<int> border, Region& region) const {
    const auto start = [&](int half) { return arrangement_.start_of(half); };
    std::ranges::sort(border, {}, start);
    if (std::ranges::adjacent_find(border, {}, start) != border.end()) return false;
    std::vector<bool> done(border.size());
    for (size_t first = 0; first < border.size(); ++first) {
      std::vector<int> cycle;
      for (size_t i = first; i < border.size() && !done[i];
           i = std::ranges::lower_bound(border, start(border[i] ^ 1), {}, start) - border.begin()) {
        done[i] = true;
        cycle.push_back(border[i]);
      }
      if (!cycle.empty()) region.profile.push_back(contour_of(std::move(cycle), region.guides));
    }
    std::ranges::stable_sort(region.profile, std::greater{}, area_of);
    return !region.profile.empty() && area_of(region.profile[0]) > 0;
  }

  Contour contour_of(std::vector<int> cycle, std::vector<int>& guides) const {
    const auto guide = [&](int half) { return arrangement_.guide_of(half); };
    if (const auto last = std::ranges::adjacent_find(cycle, std::not_equal_to{}, guide); last != cycle.end())
      std::ranges::rotate(cycle, last + 1);
    Contour contour;
    for (size_t i = 0; i < cycle.size(); ++i) {
      const Stroke stroke = arrangement_.stroke_of(cycle[i]);
      if (i > 0 && guide(cycle[i]) == guide(cycle[i - 1])) {
        contour.back().to = stroke.to;
        contour.back().sweep += stroke.sweep;
      } else {
        contour.push_back(stroke);
        guides.push_back(guide(cycle[i]));
      }
    }
    if (Stroke& circle = contour[0]; contour.size() == 1) {
      circle.from = circle.to = circle.carrier.at(0);
      circle.sweep = std::copysign(kTurn, circle.sweep);
    }
    return contour;
  }

  const Arrangement& arrangement_;
  std::vector<int> number_;  ///< By cell: its place among those that can be reached.
  std::vector<int> cells_;   ///< By number; the seeds come first.
  int seed_count_ = 0;
  std::vector<int> room_;     ///< By number.
  std::vector<bool> inside_;  ///< By room.
};

}  // namespace

std::vector<Region> regions_about(const Arrangement& arrangement, std::span<const int> seeds,
                                  const std::function<bool(int)>& is_free, std::span<const double> worth) {
  Chooser chooser(arrangement, seeds, is_free);
  chooser.give_up_guides(worth);
  chooser.fill_rooms();
  return chooser.regions();
}

}  // namespace trueup::history
