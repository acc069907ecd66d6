#include "intent/repetitions.hpp"

#include <numeric>

#include "geometry/surface_mesh.hpp"
#include "intent/repetition_gaps.hpp"
#include "intent/repetition_search.hpp"

namespace trueup::intent {
namespace {

using Shared = std::shared_ptr<const Repetition>;

/// What is left after so many looks stays as the earlier ones saw it.
constexpr int kMostLooks = 12;

/// From the innermost repetition outwards.
template <class Value>
void add_by_level(const Repetition& repetition, Value value, std::vector<double>& key) {
  if (repetition.of) add_by_level(*repetition.of, value, key);
  key.push_back(value(repetition));
}

/// The less, the more relevant. Spacings are counted in steps of the tolerance, so that noise does not decide.
std::vector<double> rank_of(const Repetition& repetition, const Setting& setting) {
  constexpr size_t kLevels = 4;
  std::vector<double> key;
  for (const PatternRule rule : setting.rules) {
    const size_t end = key.size() + kLevels;
    if (rule == PatternRule::most_features) key.push_back(-count_of(repetition.members));
    if (rule == PatternRule::lowest_degree) key.push_back(repetition.degree());
    if (rule == PatternRule::largest_copies)
      add_by_level(
          repetition, [](const Repetition& r) { return -r.count; }, key);
    if (rule == PatternRule::shortest_spacing)
      add_by_level(
          repetition, [&](const Repetition& r) { return std::round(r.spacing / (16 * setting.tolerance)); }, key);
    key.resize(end);
  }
  return key;
}

}  // namespace

std::vector<int> Repetition::by_place() const {
  std::vector<int> places = members;
  for (const int gap : gaps) places.insert(places.begin() + gap, kNone);
  return places;
}

std::vector<Repetition> find_repetitions(std::span<const Spot> spots, const Setting& setting) {
  std::vector<Repetition> chosen;
  std::vector<bool> covered(spots.size());
  std::vector<int> left(spots.size());
  std::iota(left.begin(), left.end(), 0);
  std::vector<std::pair<std::vector<double>, Shared>> pool;
  const auto overlaps = [&](const auto& entry) {
    return std::ranges::count_if(entry.second->members, [&](int spot) { return covered[spot]; }) > 1;
  };
  for (int looks = 0; !left.empty(); ++looks) {
    if (looks < kMostLooks && left.size() > 1) {
      std::vector<Shared> all = list_repetitions(spots, left, setting);
      if (setting.with_gaps) std::ranges::move(list_with_gaps(spots, left, setting, all), std::back_inserter(all));
      for (Shared& found : all) pool.emplace_back(rank_of(*found, setting), std::move(found));
    }
    std::erase_if(pool, overlaps);
    if (pool.empty()) break;
    std::ranges::stable_sort(pool, {}, &std::pair<std::vector<double>, Shared>::first);
    // Another look may find what is left of an overlapped one better than a much smaller one.
    const size_t least = pool[0].second->members.size() / 2;
    for (const auto& entry : pool) {
      if (overlaps(entry)) continue;
      if (entry.second->members.size() <= least) break;
      chosen.push_back(*entry.second);
      for (const int spot : entry.second->members) covered[spot] = true;
    }
    std::erase_if(left, [&](int spot) { return covered[spot]; });
  }
  return chosen;
}

}  // namespace trueup::intent
