#include "implicit/linkage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "run/parallel.hpp"
#include "trueup/error.hpp"

namespace trueup::implicit {
namespace {

/// Their matrix takes 1.6 GB.
constexpr int kMostItems = 20'000;

/// The lower triangle of a symmetric matrix.
class Triangle {
 public:
  explicit Triangle(size_t size) : entries_(size * (size - 1) / 2) {}
  double& operator()(size_t i, size_t j) { return entries_[i > j ? i * (i - 1) / 2 + j : j * (j - 1) / 2 + i]; }

 private:
  std::vector<double> entries_;
};

/// Prefers `previous` in a tie, so that a chain never runs in a circle.
int nearest_to(int item, int previous, std::span<const int> open, Triangle& matrix) {
  int nearest = previous;
  for (const int other : open)
    if (other != item && (nearest < 0 || matrix(item, other) < matrix(item, nearest))) nearest = other;
  return nearest;
}

template <class Measure>
int stop_before_largest(std::span<const double> errors, double floor, const Measure& jump) {
  int stop = static_cast<int>(errors.size());
  double largest = jump(floor, floor);
  for (int k = 0; k < std::ssize(errors); ++k) {
    const double next = jump(k == 0 ? floor : std::max(errors[k - 1], floor), std::max(errors[k], floor));
    if (next <= largest) continue;
    largest = next;
    stop = k;
  }
  return stop;
}

}  // namespace

std::vector<Link> link_completely(std::span<const int> items, const std::function<double(int, int)>& dissimilarity) {
  const int count = static_cast<int>(items.size());
  if (count > kMostItems) {
    throw InputError(
        fmt::format("{} patches of one degree are too many to compare in pairs; the default stop, or a "
                    "tolerance, takes more than {}",
                    count, kMostItems));
  }
  if (count < 2) return {};
  Triangle matrix(count);
  parallel_for(count, [&](int i) {
    for (int j = 0; j < i; ++j) matrix(i, j) = dissimilarity(items[i], items[j]);
  });
  std::vector<int> open(count);
  std::iota(open.begin(), open.end(), 0);
  std::vector<int> chain;
  std::vector<Link> links;
  while (open.size() > 1) {
    if (chain.empty()) chain.push_back(open.front());
    const int item = chain.back();
    const int previous = chain.size() > 1 ? chain[chain.size() - 2] : -1;
    const int nearest = nearest_to(item, previous, open, matrix);
    if (nearest != previous) {
      chain.push_back(nearest);
      continue;
    }
    chain.resize(chain.size() - 2);
    links.push_back({items[nearest], items[item], matrix(item, nearest)});
    std::erase(open, item);
    for (const int other : open)
      if (other != nearest) matrix(nearest, other) = std::max(matrix(nearest, other), matrix(item, other));
  }
  return links;
}

int stop_at(std::span<const double> errors, double threshold) {
  return static_cast<int>(std::ranges::upper_bound(errors, threshold) - errors.begin());
}

int stop_by_ratio(std::span<const double> errors, double floor) {
  return stop_before_largest(errors, floor, [](double last, double next) { return next / last; });
}

int stop_by_difference(std::span<const double> errors, double floor) {
  return stop_before_largest(errors, floor, [](double last, double next) { return next - last; });
}

}  // namespace trueup::implicit
