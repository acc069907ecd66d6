#pragma once

#include <functional>
#include <span>
#include <vector>

namespace trueup::implicit {

/// A merge of the clusters that hold two items.
struct Link {
  int a = 0;
  int b = 0;
  double dissimilarity = 0;
};

/// Complete linkage of `items` (Algorithm 6), in quadratic time by chains of nearest neighbours.
/// The links are in no order. Throws InputError if the matrix would not fit in memory.
std::vector<Link> link_completely(std::span<const int> items, const std::function<double(int, int)>& dissimilarity);

// The stops take the rising errors of all merges, and return how many of them to make.

/// All below the threshold.
int stop_at(std::span<const double> errors, double threshold);

/// Before the largest ratio of one error to the last (Algorithm 4). Errors below `floor` count as that, since
/// ratios among rounding errors are arbitrary, and infinite on exact data.
int stop_by_ratio(std::span<const double> errors, double floor);

/// Before the largest difference.
int stop_by_difference(std::span<const double> errors, double floor);

}  // namespace trueup::implicit
