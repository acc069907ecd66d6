#pragma once

#include <cstdint>

#include "geometry/runs.hpp"
#include "scan/sharpen/collapsible.hpp"

namespace trueup::scan {

/// Shares the vertices of a mesh that is being thinned among threads. Each thread has a zone of them, and visits those
/// whose neighbours all lie in it, so that it reads no triangle that another changes. The zones depend on the mesh
/// alone, and so does the result.
class Zones {
 public:
  /// The vertices below `original` have neighbours of like numbers. Each later one is put with one of those.
  Zones(const Collapsible& collapsible, int original);

  /// Calls `visit(vertex, spokes)` for each vertex that is left, where `make_visitor()` gives each thread its own.
  /// Returns how many of them went.
  template <class MakeVisitor>
  size_t sweep(const MakeVisitor& make_visitor) {
    std::vector<int> waiting(left_.size());
    std::iota(waiting.begin(), waiting.end(), 0);
    // The second round's zones lie across the borders of the first's. The last has one zone.
    for (int round = 0; round < kRounds && !waiting.empty(); ++round) {
      const std::vector<int> starts = divide(round);
      std::vector<std::vector<int>> deferred(starts.size() - 1);
      parallel_for(static_cast<int>(deferred.size()), [&](int zone) {
        auto visit = make_visitor();
        std::vector<int> spokes;
        const auto is_within = [&](int h) { return zone_of_[collapsible_.mesh().to(h)] == zone; };
        for (const int place : std::ranges::subrange(std::ranges::lower_bound(waiting, starts[zone]),
                                                     std::ranges::lower_bound(waiting, starts[zone + 1]))) {
          collapsible_.spokes(left_[place], spokes);
          if (deferred.size() == 1 || std::ranges::all_of(spokes, is_within)) {
            visit(left_[place], spokes);
          } else {
            deferred[zone].push_back(place);
          }
        }
      });
      waiting.clear();
      for (const std::vector<int>& some : deferred) waiting.insert(waiting.end(), some.begin(), some.end());
    }
    const size_t before = left_.size();
    keep_if(left_, [&](int v) { return !collapsible_.is_gone(v); });
    return before - left_.size();
  }

 private:
  static constexpr int kRounds = 3;

  /// Sets each vertex's zone. Returns the places in `left_` at which the zones start, and the end.
  std::vector<int> divide(int round);

  const Collapsible& collapsible_;
  std::vector<int> left_;
  std::vector<std::int8_t> zone_of_;  ///< By vertex; kNone for the middle of a cap.
};

}  // namespace trueup::scan
