#include "scan/gaps/advance.hpp"

#include <bit>
#include <cstdint>
#include <deque>
#include <utility>

#include "geometry/primitive_ops.hpp"

namespace trueup::scan {
namespace {

/// In spacings: the height of a row, the least distance between vertices, and the longest cut.
constexpr double kRow = 0.93;
constexpr double kClearance = 0.75;
constexpr double kLongestCut = 2.4;
/// A vertex is closed at once if its gap is narrower than the first angle, and in a crack if narrower than the second.
constexpr double kEar = 100 * kDegree;
constexpr double kEarInCrack = 150 * kDegree;
constexpr int kMostVertices = 500'000;

/// Finds vertices within one cell's width. Cells that share a slot only make its chain longer.
class Grid {
 public:
  Grid(const Vec3& origin, double cell, size_t expected)
      : origin_(origin), cell_(cell), firsts_(std::bit_ceil(expected), kNone) {}

  void add(const Vec3& point) {
    entries_.push_back({point, std::exchange(firsts_[slot_of(point)], count_of(entries_))});
  }

  bool has_near(const Vec3& point) const {
    for (const double x : {-cell_, cell_})
      for (const double y : {-cell_, cell_})
        for (const double z : {-cell_, cell_})
          for (int k = firsts_[slot_of(point + Vec3{x, y, z})]; k != kNone; k = entries_[k].next)
            if (norm(entries_[k].point - point) < cell_) return true;
    return false;
  }

 private:
  struct Entry {
    Vec3 point;
    int next = kNone;
  };

  size_t slot_of(const Vec3& point) const {
    constexpr std::uint64_t kPrime = 92'821;
    const Vec3 place = (point - origin_) / (2 * cell_);
    std::uint64_t key = 0;
    for (const double coordinate : {place.x, place.y, place.z})
      key = key * kPrime + static_cast<std::uint64_t>(std::llround(coordinate));
    return key & (firsts_.size() - 1);
  }

  Vec3 origin_;
  double cell_;
  std::vector<int> firsts_;
  std::vector<Entry> entries_;
};

class Marcher {
 public:
  Marcher(Front& front, std::span<const Extension> extensions, std::vector<int>& extension_at, double spacing)
      : front_(front),
        extensions_(extensions),
        extension_at_(extension_at),
        spacing_(spacing),
        taken_(front.at(0), kClearance * spacing, front.mesh().vertices.size() + kMostVertices / 8) {}

  void run() {
    for (const Vec3& vertex : front_.mesh().vertices) taken_.add(vertex);
    for (const Rim& rim : front_.rims())
      for (const int v : rim) {
        take_edge(v, front_.after(v));
        waiting_.push_back(v);
      }
    const int most = count_of(extension_at_) + kMostVertices;
    for (; !waiting_.empty() && count_of(extension_at_) < most; waiting_.pop_front())
      if (const int v = waiting_.front(); front_.is_open(v) && extension_at_[v] != kNone && !try_ear(v)) try_sprout(v);
  }

 private:
  Vec3 up_at(int vertex, const Vec3& point) const {
    const Extension& own = extensions_[extension_at_[vertex]];
    return own.sense * offset_from(own.surface, point).normal;
  }

  /// No row may slip through between the ends of a long edge.
  void take_edge(int a, int b) {
    if (norm(front_.at(a) - front_.at(b)) > kRow * spacing_) taken_.add(mix(front_.at(a), front_.at(b), 0.5));
  }

  bool try_ear(int v, double widest = kEar) {
    if (!front_.is_open(v) || extension_at_[v] == kNone) return false;
    const int last = front_.before(v);
    const int next = front_.after(v);
    const Vec3 up = up_at(v, front_.at(v));
    const Vec3 back = reject(front_.at(last) - front_.at(v), up);
    const Vec3 on = reject(front_.at(next) - front_.at(v), up);
    const double angle = std::atan2(dot(cross(back, on), up), dot(back, on));
    if (angle <= 0 || angle > widest || norm(front_.at(next) - front_.at(last)) > kLongestCut * spacing_ ||
        !front_.cut_ear(v))
      return false;
    take_edge(last, next);
    if (front_.is_open(last)) waiting_.insert(waiting_.end(), {front_.before(last), last, next});
    return true;
  }

  void try_sprout(int v) {
    const int next = front_.after(v);
    if (try_ear(next)) return;
    const Extension& own = extensions_[extension_at_[v]];
    const Vec3 middle = projected(own.surface, mix(front_.at(v), front_.at(next), 0.5));
    const Vec3 outward = cross(front_.at(next) - front_.at(v), up_at(v, middle));
    const Vec3 tip = projected(own.surface, middle + kRow * spacing_ * normalized(outward));
    if (!std::isfinite(norm(tip)) || norm(outward) < kClearance * spacing_ / 2 || taken_.has_near(tip)) {
      if (!try_ear(v, kEarInCrack)) try_ear(next, kEarInCrack);
      return;
    }
    if (!own.may_step(middle, tip)) return;
    const int added = front_.sprout(v, tip);
    extension_at_.push_back(extension_at_[v]);
    taken_.add(tip);
    try_ear(v);
    try_ear(next);
    waiting_.insert(waiting_.end(), {v, added});
  }

  Front& front_;
  std::span<const Extension> extensions_;
  std::vector<int>& extension_at_;
  double spacing_;
  Grid taken_;
  std::deque<int> waiting_;
};

}  // namespace

void advance(Front& front, std::span<const Extension> extensions, std::vector<int> extension_at, double spacing,
             std::vector<int>& labels) {
  if (!extensions.empty()) Marcher(front, extensions, extension_at, spacing).run();
  for (size_t v = labels.size(); v < extension_at.size(); ++v) labels.push_back(extensions[extension_at[v]].label);
}

}  // namespace trueup::scan
