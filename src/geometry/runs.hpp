#pragma once

#include <cstdint>
#include <vector>

#include "geometry/disjoint_sets.hpp"
#include "run/parallel.hpp"

namespace trueup {

/// A stretch of indices that one thread works on. The runs depend on the count alone, and so do the results.
struct Run {
  int number = 0;
  int begin = 0;
  int end = 0;

  bool holds(int i) const { return i >= begin && i < end; }
};

inline int count_runs(int count) {
  constexpr int kShortest = 8192;
  constexpr int kMost = 16;
  return std::clamp(count / kShortest, 1, kMost);
}

inline Run run_of(int count, int runs, int number) {
  const auto start = [&](int run) { return static_cast<int>(std::int64_t{count} * run / runs); };
  return {number, start(number), start(number + 1)};
}

template <class Work>
void for_each_run(int count, const Work& work) {
  const int runs = count_runs(count);
  if (runs == 1) return work(Run{0, 0, count});
  parallel_for(runs, [&](int run) { work(run_of(count, runs, run)); });
}

/// What `find(run)` gives for each run.
template <class Find>
auto map_runs(int count, const Find& find) {
  std::vector<decltype(find(Run{}))> found(count_runs(count));
  for_each_run(count, [&](const Run& run) { found[run.number] = find(run); });
  return found;
}

/// What `add(run, found)` gives for each run, end to end.
template <class Add>
std::vector<int> gather_runs(int count, const Add& add) {
  std::vector<std::vector<int>> parts = map_runs(count, [&](const Run& run) {
    std::vector<int> found;
    add(run, found);
    return found;
  });
  if (parts.size() == 1) return std::move(parts[0]);
  size_t total = 0;
  for (const std::vector<int>& part : parts) total += part.size();
  std::vector<int> all;
  all.reserve(total + 1);
  for (const std::vector<int>& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

/// The indices below `count` for which `holds`, rising.
template <class Holds>
std::vector<int> select_indices(int count, const Holds& holds) {
  return gather_runs(count, [&](const Run& run, std::vector<int>& found) {
    for (int i = run.begin; i < run.end; ++i)
      if (holds(i)) found.push_back(i);
  });
}

/// Keeps the items for which `holds`, in their order.
template <class Holds>
void keep_if(std::vector<int>& items, const Holds& holds) {
  items = gather_runs(static_cast<int>(items.size()), [&](const Run& run, std::vector<int>& kept) {
    kept.reserve(run.end - run.begin);
    std::copy_if(items.begin() + run.begin, items.begin() + run.end, std::back_inserter(kept), holds);
  });
}

/// By label below `groups`: the indices that have it, rising. An index with a negative label is in no group.
std::vector<std::vector<int>> group_indices(const std::vector<int>& labels, int groups);

/// By index: the least one that it is connected to. `links(i, visit)` visits those that `i` is joined to.
template <class Links>
std::vector<int> find_components(int count, const Links& links) {
  DisjointSets sets(count);
  // Pairs of indices, end to end, that lie in two runs.
  const std::vector<int> crossing = gather_runs(count, [&](const Run& run, std::vector<int>& found) {
    for (int i = run.begin; i < run.end; ++i)
      links(i, [&](int j) {
        if (run.holds(j)) {
          sets.join(i, j);
        } else {
          found.insert(found.end(), {i, j});
        }
      });
    for (int i = run.begin; i < run.end; ++i) sets.shorten(i);
  });
  for (size_t k = 0; k < crossing.size(); k += 2) sets.join(crossing[k], crossing[k + 1]);
  std::vector<int> least(count);
  parallel_each(count, [&](int i) { least[i] = sets.root_of(i); });
  return least;
}

}  // namespace trueup
