#include "geometry/repair/slivers.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "geometry/runs.hpp"

namespace trueup::repair {
namespace {

/// Copies of one point may round to adjacent values, two roundings apart; the rest is slack for arithmetic.
constexpr double kSamePointInRoundings = 2.01;

/// A stack of caps loses at least its outermost one in each pass. The limit also ends any cycle of flips.
constexpr int kMostPasses = 64;

double height(const Vec3& a, const Vec3& b, const Vec3& c) {
  const double longest = std::max({dot(b - a, b - a), dot(c - b, c - b), dot(a - c, a - c)});
  const Vec3 normal = cross(b - a, c - a);
  return longest > 0 ? std::sqrt(dot(normal, normal) / longest) : 0;
}

class SliverRemover {
 public:
  SliverRemover(Draft& draft, double rounding) : draft_(draft), rounding_(rounding) {}

  void run() {
    suspects_ = select_indices(draft_.triangle_count(),
                               [&](int t) { return height_of(t) <= 2 * kSamePointInRoundings * rounding_; });
    bool changed = true;
    for (int pass = 0; changed && pass < kMostPasses; ++pass) {
      changed = false;
      for (const int t : suspects_) changed = (!draft_.dropped(t) && collapse_needle(t)) || changed;
      for (const int t : std::vector(suspects_)) changed = (!draft_.dropped(t) && remove_cap(t)) || changed;
      std::ranges::sort(suspects_);
      suspects_.erase(std::unique(suspects_.begin(), suspects_.end()), suspects_.end());
    }
  }

 private:
  double height_of(int triangle) const {
    const auto [a, b, c] = draft_.corners(triangle);
    return height(a, b, c);
  }

  int longest_side(int t) const {
    const std::array sides{3 * t, 3 * t + 1, 3 * t + 2};
    return *std::ranges::max_element(sides, {}, [&](int h) { return norm(draft_.edge_vector(h)); });
  }

  bool on_border(int half_edge) {
    draft_.fan(half_edge, spokes_);
    return draft_.twins[spokes_[0]] == kNone;
  }

  /// The vertices next to `from(half_edge)`, sorted.
  std::vector<int> ring(int half_edge) {
    const bool open = on_border(half_edge);
    std::vector<int> result;
    result.reserve(spokes_.size() + 1);
    for (const int spoke : spokes_) result.push_back(draft_.to(spoke));
    if (open) result.push_back(draft_.apex(spokes_.back()));
    std::ranges::sort(result);
    return result;
  }

  bool collapse_needle(int t) {
    for (int h = 3 * t; h < 3 * t + 3; ++h) {
      const Vec3 d = draft_.edge_vector(h);
      if (std::max({std::abs(d.x), std::abs(d.y), std::abs(d.z)}) > kSamePointInRoundings * rounding_) continue;
      if (!can_collapse(h)) continue;
      collapse(h);
      return true;
    }
    return false;
  }

  /// The link condition: the ends have no neighbours in common but the apexes, and no two borders are pinched.
  bool can_collapse(int h) {
    const int twin = draft_.twins[h];
    if (twin != kNone && draft_.apex(h) == draft_.apex(twin)) return false;
    if (twin != kNone && on_border(h) && on_border(twin)) return false;
    const std::vector<int> around_start = ring(h);
    if (std::ranges::count(around_start, draft_.to(h)) > 1) return false;
    std::vector<int> common;
    std::ranges::set_intersection(around_start, ring(Draft::next(h)), std::back_inserter(common));
    return common.size() == (twin == kNone ? 1U : 2U);
  }

  void collapse(int h) {
    const int kept = draft_.to(h);
    draft_.fan(h, spokes_);
    for (const int spoke : spokes_) draft_.triangles[spoke / 3][spoke % 3] = kept;
    for (const int side : {h, draft_.twins[h]}) {
      if (side == kNone) continue;
      draft_.link(draft_.twins[Draft::next(side)], draft_.twins[Draft::previous(side)]);
      draft_.drop(side / 3);
    }
  }

  bool remove_cap(int t) {
    if (height_of(t) > rounding_) return false;
    const int h = longest_side(t);
    if (draft_.twins[h] == kNone) return drop_border_cap(h);
    if (!flip_helps(h) || std::ranges::binary_search(ring(Draft::previous(h)), draft_.apex(draft_.twins[h]))) {
      return false;
    }
    suspects_.push_back(draft_.across(h));
    flip(h);
    return true;
  }

  bool drop_border_cap(int h) {
    for (const int side : {Draft::next(h), Draft::previous(h)}) draft_.link(draft_.twins[side], kNone);
    draft_.drop(h / 3);
    return true;
  }

  bool flip_helps(int h) const {
    const int twin = draft_.twins[h];
    if (draft_.apex(h) == draft_.apex(twin)) return false;
    const Vec3& a = draft_.vertices[draft_.from(h)];
    const Vec3& b = draft_.vertices[draft_.to(h)];
    const Vec3& c = draft_.vertices[draft_.apex(h)];
    const Vec3& d = draft_.vertices[draft_.apex(twin)];
    // Two caps on one long edge: the flip shortens it, and so brings both nearer to a sound neighbour.
    if (height(b, a, d) <= rounding_) return longest_side(twin / 3) == twin && norm(d - c) < norm(b - a);
    const Vec3 normal = cross(a - b, d - b);
    const bool folds = dot(cross(a - c, d - c), normal) <= 0 || dot(cross(b - d, c - d), normal) <= 0;
    return !folds && std::min(height(c, a, d), height(d, b, c)) > height(a, b, c);
  }

  /// Turns (a, b, c) and (b, a, d) into (a, d, c) and (b, c, d).
  void flip(int h) {
    const int twin = draft_.twins[h];
    const int after = Draft::next(h);
    const int after_twin = Draft::next(twin);
    const int beyond = draft_.twins[after];
    draft_.triangles[after / 3][after % 3] = draft_.apex(twin);
    draft_.triangles[after_twin / 3][after_twin % 3] = draft_.apex(h);
    draft_.link(h, draft_.twins[after_twin]);
    draft_.link(twin, beyond);
    draft_.link(after, after_twin);
  }

  Draft& draft_;
  double rounding_;
  std::vector<int> suspects_;
  std::vector<int> spokes_;
};

}  // namespace

bool remove_slivers(Draft& draft, double rounding) {
  const int before = draft.triangle_count();
  SliverRemover(draft, rounding).run();
  draft.compact();
  return draft.triangle_count() < before;
}

}  // namespace trueup::repair
