#pragma once

#include <algorithm>
#include <cmath>
#include <map>

namespace trueup::implicit {

/// Finds the numbered intervals that overlap another. They are shelved by width, so that a few wide ones do not
/// slow the search among the narrow.
class IntervalIndex {
 public:
  void insert(double middle, double reach, int item) {
    Shelf& shelf = shelves_[std::ilogb(reach) / kOctavesPerShelf];
    shelf.reach = std::max(shelf.reach, reach);
    shelf.entries.emplace(middle, Entry{reach, item});
  }

  template <class Visit>
  void search(double middle, double reach, const Visit& visit) const {
    for (const auto& [width, shelf] : shelves_) {
      const double span = reach + shelf.reach;
      for (auto entry = shelf.entries.lower_bound(middle - span);
           entry != shelf.entries.end() && entry->first <= middle + span; ++entry) {
        if (std::abs(entry->first - middle) <= reach + entry->second.reach) visit(entry->second.item);
      }
    }
  }

 private:
  static constexpr int kOctavesPerShelf = 2;

  struct Entry {
    double reach;
    int item;
  };
  struct Shelf {
    double reach = 0;
    std::multimap<double, Entry> entries;
  };
  std::map<int, Shelf> shelves_;
};

}  // namespace trueup::implicit
