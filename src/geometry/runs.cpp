#include "geometry/runs.hpp"

#include <utility>

namespace trueup {

std::vector<std::vector<int>> group_indices(const std::vector<int>& labels, int groups) {
  const int count = static_cast<int>(labels.size());
  // By run and label: first how many it has, and then where it puts the next one.
  std::vector<std::vector<int>> places = map_runs(count, [&](const Run& run) {
    std::vector<int> sizes(groups);
    for (int i = run.begin; i < run.end; ++i)
      if (labels[i] >= 0) ++sizes[labels[i]];
    return sizes;
  });
  std::vector<std::vector<int>> members(groups);
  for (int label = 0; label < groups; ++label) {
    int size = 0;
    for (std::vector<int>& of_run : places) size += std::exchange(of_run[label], size);
    members[label].resize(size);
  }
  for_each_run(count, [&](const Run& run) {
    std::vector<int>& next = places[run.number];
    for (int i = run.begin; i < run.end; ++i)
      if (labels[i] >= 0) members[labels[i]][next[labels[i]]++] = i;
  });
  return members;
}

}  // namespace trueup
