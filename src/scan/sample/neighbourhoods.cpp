#include "scan/sample/neighbourhoods.hpp"

#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>

#include "geometry/box_tree.hpp"
#include "geometry/vector_tools.hpp"
#include "run/parallel.hpp"
#include "run/vector_instructions.hpp"

// No function with vectors for arguments leaves this file, so it does not matter how they are passed.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace trueup::scan {
namespace {

constexpr int kNear = 16;
/// In usual radii of a neighbourhood: how far apart its points may lie, and how far each looks.
constexpr double kBatchWidth = 3;
constexpr double kReach = 1.35;
/// With more, the density changes within the batch, and searching the tree for each point is quicker.
constexpr int kMostCandidates = 400;
constexpr int kMostInReach = 48;
/// So many bits of a word are marked at once.
constexpr int kMarked = 56;

using FourFlags = decltype(Four{} < Four{});

Four four_at(const double* first) { return Four{first[0], first[1], first[2], first[3]}; }

/// The points about a batch, one array for each coordinate. Past the last, the first coordinate is infinite.
struct Candidates {
  std::vector<int> indices;
  std::array<std::array<double, kMostCandidates + 4>, 3> places{};
  std::array<double, kMostCandidates + 4> squares{};  ///< Of their distances from the last point that was asked about.
};

/// Measures some candidates from `first` on, and returns a bit for each one that is within reach.
std::uint64_t mark_in_reach(Candidates& candidates, int first, const Vec3& point, double reach) {
  const auto& [xs, ys, zs] = candidates.places;
  FourFlags marks{};
  FourFlags bits{1, 2, 4, 8};
  for (int k = first, end = std::min(first + kMarked, count_of(candidates.indices)); k < end; k += 4, bits <<= 4) {
    const Four x = four_at(&xs[k]) - point.x;
    const Four y = four_at(&ys[k]) - point.y;
    const Four z = four_at(&zs[k]) - point.z;
    const Four squares = x * x + y * y + z * z;
    std::memcpy(&candidates.squares[k], &squares, sizeof squares);
    marks |= (squares < square(reach)) & bits;
  }
  return marks[0] + marks[1] + marks[2] + marks[3];
}

/// Puts the nearest candidates into `nearest`, in order. False unless there are enough within `reach`, and not too
/// many.
TRUEUP_WIDE_VECTORS bool pick_nearest(Candidates& candidates, const Vec3& point, double reach, std::span<int> nearest) {
  std::array<double, kMostInReach> squares{};
  std::array<int, kMostInReach> indices{};
  int count = 0;
  for (int first = 0; first < count_of(candidates.indices); first += kMarked)
    for (std::uint64_t marks = mark_in_reach(candidates, first, point, reach); marks != 0; marks &= marks - 1) {
      squares[count] = candidates.squares[first + std::countr_zero(marks)];
      indices[count] = candidates.indices[first + std::countr_zero(marks)];
      if (++count == kMostInReach) return false;
    }
  if (count < count_of(nearest)) return false;
  // Counting those before each takes no branch, unlike sorting.
  std::array<int, kMostInReach> in_order{};
  std::uint64_t ranks_taken = 0;
  for (int first = 0; first < count; first += 8) {
    std::array<FourFlags, 2> before{};
    for (int k = 0; k < count; ++k) {
      before[0] -= squares[k] < four_at(&squares[first]);
      before[1] -= squares[k] < four_at(&squares[first + 4]);
    }
    for (int k = 0; k < std::min(8, count - first); ++k) {
      auto rank = static_cast<unsigned>(before[k / 4][k % 4]);
      rank += std::countr_one(ranks_taken >> rank);  // past those at the same distance
      ranks_taken |= std::uint64_t{1} << rank;
      in_order[rank] = indices[first + k];
    }
  }
  std::copy_n(in_order.begin(), nearest.size(), nearest.begin());
  return true;
}

double squared_distance(const Box& box, const Vec3& point) {
  const auto along = [&](double Vec3::*axis) {
    return square(point.*axis - std::min(std::max(point.*axis, box.low.*axis), box.high.*axis));
  };
  return along(&Vec3::x) + along(&Vec3::y) + along(&Vec3::z);
}

/// Boxes about stretches of points that follow each other. A tree of those is built in a small share of the time that
/// one of the points would take, on its one thread.
class Stretches {
 public:
  static constexpr int kLength = 16;

  explicit Stretches(std::span<const Vec3> points) : points_(points), tree_(boxes_of(points)) {}

  /// Calls `visit(first, end)` for the stretches whose boxes pass `test`.
  void search(const auto& test, const auto& visit) const {
    tree_.search(test, [&](int i) { visit(i * kLength, std::min(count_of(points_), (i + 1) * kLength)); });
  }

 private:
  static std::vector<Box> boxes_of(std::span<const Vec3> points) {
    std::vector<Box> boxes((points.size() + kLength - 1) / kLength);
    parallel_each(count_of(boxes), [&](int i) {
      for (int k = i * kLength; k < std::min(count_of(points), (i + 1) * kLength); ++k) boxes[i].add(points[k]);
    });
    return boxes;
  }

  std::span<const Vec3> points_;
  BoxTree tree_;
};

/// Searches the tree once for each batch of points that lie together.
class Searcher {
 public:
  Searcher(std::span<const Vec3> points, const Stretches& stretches, Neighbourhoods& all)
      : points_(points), stretches_(stretches), all_(all), nearest_(all.width + 1) {}

  /// Does a batch that starts at `first` and ends by `end`, and returns where it ends.
  int search_batch(int first, int end) {
    const double radius = usual_radius_;
    Box box;
    box.add(points_[first]);
    int last = first + 1;
    for (Box wider = box; last < end; ++last, box = wider) {
      wider.add(points_[last]);
      if (wider.diagonal() >= kBatchWidth * radius) break;
    }
    const bool has_candidates = last > first + 1 && gather(box, kReach * radius);
    for (int i = first; i < last; ++i) {
      if (!has_candidates || !pick_nearest(candidates_, points_[i], kReach * radius, nearest_)) search_alone(i);
      record(i);
    }
    return last;
  }

 private:
  bool gather(const Box& box, double reach) {
    std::vector<int>& indices = candidates_.indices;
    const Box about = box.grown(reach);
    const Vec3 centre = mix(box.low, box.high, 0.5);
    const double radius = box.diagonal() / 2 + reach;
    int count = 0;
    indices.resize(kMostCandidates + Stretches::kLength + 1);
    stretches_.search([&](const Box& other) { return count <= kMostCandidates && about.meets(other); },
                      [&](int first, int end) {
                        for (int i = first; i < end; ++i) {
                          indices[count] = i;
                          count += dot(points_[i] - centre, points_[i] - centre) < square(radius) ? 1 : 0;
                        }
                      });
    indices.resize(count);
    if (count > kMostCandidates) return false;
    for (size_t k = 0; k < indices.size(); ++k)
      for (int axis = 0; axis < 3; ++axis) candidates_.places[axis][k] = points_[indices[k]][axis];
    std::fill_n(&candidates_.places[0][indices.size()], 3, INFINITY);
    return true;
  }

  /// The points beside it in their order give a first bound.
  void search_alone(int i) {
    const int count = count_of(nearest_);
    const int start = std::clamp(i - count / 2, 0, count_of(points_) - count);
    const auto entry_for = [&](int j) { return std::pair(dot(points_[j] - points_[i], points_[j] - points_[i]), j); };
    heap_.clear();
    for (int j = start; j < start + count; ++j) heap_.push_back(entry_for(j));
    std::ranges::make_heap(heap_);
    stretches_.search([&](const Box& box) { return squared_distance(box, points_[i]) < heap_[0].first; },
                      [&](int first, int end) {
                        for (int j = first; j < end; ++j) {
                          if ((j >= start && j < start + count) || entry_for(j).first >= heap_[0].first) continue;
                          std::ranges::pop_heap(heap_);
                          heap_.back() = entry_for(j);
                          std::ranges::push_heap(heap_);
                        }
                      });
    std::ranges::sort_heap(heap_);
    std::ranges::transform(heap_, nearest_.begin(), &std::pair<double, int>::second);
  }

  /// The nearest of all is the point itself.
  void record(int i) {
    std::copy(nearest_.begin() + 1, nearest_.end(), all_.found.begin() + static_cast<std::ptrdiff_t>(i) * all_.width);
    const double radius = all_.radii[i] = norm(points_[nearest_.back()] - points_[i]);
    // A stray's is far larger, and says nothing of the next point.
    constexpr double kWeight = 0.05;
    usual_radius_ = usual_radius_ == 0 ? radius : mix(usual_radius_, std::min(radius, 2 * usual_radius_), kWeight);
  }

  std::span<const Vec3> points_;
  const Stretches& stretches_;
  Neighbourhoods& all_;
  std::vector<int> nearest_;
  std::vector<std::pair<double, int>> heap_;  ///< Squared distances and points.
  Candidates candidates_;
  double usual_radius_ = 0;  ///< Of the last points. It only decides how long the search takes.
};

}  // namespace

Neighbourhoods find_neighbourhoods(std::span<const Vec3> points) {
  constexpr int kRun = 4096;
  const int count = count_of(points);
  Neighbourhoods all{std::min(kNear, count - 1)};
  std::optional<Stretches> stretches;
  parallel_do({[&] { stretches.emplace(points); },
               [&] {
                 all.found.resize(points.size() * all.width);
                 all.radii.resize(points.size());
               }});
  parallel_for((count + kRun - 1) / kRun, [&](int run) {
    Searcher searcher(points, *stretches, all);
    for (int i = run * kRun, end = std::min(count, i + kRun); i < end;) i = searcher.search_batch(i, end);
  });
  return all;
}

}  // namespace trueup::scan
