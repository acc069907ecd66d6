#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace trueup::implicit {

/// A cube in three keys: coordinates, or projections of coefficients.
struct Cube {
  std::array<double, 3> middle{};
  double reach = 0;
};

/// Finds the cubes that overlap another, among those that have been admitted so far.
class BoxIndex {
 public:
  /// None is admitted yet.
  explicit BoxIndex(std::vector<Cube> cubes);

  void admit(int item);

  /// Stops once it has found more than `limit`.
  std::vector<int> search(const Cube& cube, size_t limit) const;

 private:
  /// Empty while low is above high.
  struct Box {
    std::array<double, 3> low{1, 1, 1};
    std::array<double, 3> high{};

    bool meets(const Cube& cube) const;
    void add(const Cube& cube);
  };

  void split(int first, int last);
  void collect(int first, int last, const Cube& cube, size_t limit, std::vector<int>& found) const;

  std::vector<Cube> cubes_;
  std::vector<int> order_;   ///< A k-d tree: the middle of each range is its node.
  std::vector<int> places_;  ///< Of each item in the order.
  std::vector<Box> boxes_;   ///< By place: around the admitted cubes of the node's range.
  std::vector<bool> admitted_;
};

/// How many candidates one of `count` searches may examine. Up to 2,000 groups, that is all of them; beyond, it
/// keeps the work linear where some groups are too vague to be looked up.
size_t search_limit(size_t count);

}  // namespace trueup::implicit
