#include "implicit/merge_near.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "geometry/parallel.hpp"
#include "implicit/candidates.hpp"
#include "implicit/interval_index.hpp"
#include "implicit/joint_fit.hpp"

namespace trueup::implicit {
namespace {

using Kind = Family::Kind;

/// More than surround a patch in a grid.
constexpr size_t kMostNeighbours = 12;

/// Samples stop short of a patch's border, so the balls of neighbours may not quite meet.
constexpr double kGapMargin = 1.25;

/// Neighbouring pieces of one smooth hypersurface have normals within 60° where they are small enough for doubt.
constexpr double kLeastCosine = 0.5;

/// Pairs of a group in doubt and a neighbour, the nearest first.
std::vector<std::pair<int, int>> near_pairs(const Scene& scene, std::span<const Group> groups) {
  std::vector<int> doubted;
  for (int i = 0; i < std::ssize(groups); ++i)
    if (is_in_doubt(scene, groups[i])) doubted.push_back(i);
  if (doubted.empty()) return {};
  std::ranges::sort(doubted, [&](int a, int b) { return comes_first(scene, groups[a], groups[b]); });
  IntervalIndex index;
  for (int i = 0; i < std::ssize(groups); ++i) {
    const Ball& ball = groups[i].factor.ball;
    if (groups[i].family != kNoFamily) index.insert(ball.centre[0], kGapMargin * ball.radius, i);
  }
  std::vector<std::vector<std::pair<double, int>>> neighbours(doubted.size());
  parallel_for(static_cast<int>(doubted.size()), [&](int i) {
    const Ball& ball = groups[doubted[i]].factor.ball;
    auto& found = neighbours[i];
    index.search(ball.centre[0], kGapMargin * ball.radius, [&](int other) {
      const Ball& near = groups[other].factor.ball;
      const double apart = distance(ball.centre, near.centre) / (ball.radius + near.radius);
      // Only a richer family can take the group in from anywhere within its ball.
      const bool is_richer = groups[other].family > groups[doubted[i]].family;
      if (other != doubted[i] && apart <= kGapMargin) found.emplace_back(is_richer ? apart - kGapMargin : apart, other);
    });
    std::ranges::sort(found, [&](const auto& a, const auto& b) {
      return a.first != b.first ? a.first < b.first : comes_first(scene, groups[a.second], groups[b.second]);
    });
    found.resize(std::min(found.size(), kMostNeighbours));
    found.shrink_to_fit();
  });
  std::vector<std::pair<int, int>> pairs;
  for (size_t rank = 0; rank < kMostNeighbours; ++rank)
    for (size_t i = 0; i < doubted.size(); ++i)
      if (rank < neighbours[i].size()) pairs.emplace_back(doubted[i], neighbours[i][rank].second);
  return pairs;
}

/// The groups, with the fits that the pairs ask for again and again.
class Neighbourhood {
 public:
  Neighbourhood(const Scene& scene, std::span<Group> groups)
      : scene_(scene), groups_(groups), homes_(groups.size()), leeways_(groups.size()) {
    std::iota(homes_.begin(), homes_.end(), 0);
  }

  void try_pair(int small, int other) {
    small = home_of(small);
    other = home_of(other);
    if (groups_[small].family > groups_[other].family) std::swap(small, other);
    if (small == other || !is_in_doubt(scene_, groups_[small])) return;
    if (!absorb(small, other)) promote(small, other);
  }

 private:
  int home_of(int group) {
    while (homes_[group] != group) group = homes_[group] = homes_[homes_[group]];
    return group;
  }

  const Leeway& leeway(int group) {
    if (!leeways_[group]) leeways_[group] = leeway_of(scene_, groups_[group]);
    return *leeways_[group];
  }

  void merge(int from, int into, int family, JointFit joint) {
    take_members(groups_[into], groups_[from], joint.error);
    groups_[into].family = family;
    groups_[into].factor = std::move(joint.factor);
    homes_[from] = into;
    leeways_[from] = leeways_[into] = std::nullopt;
  }

  /// Into a richer group whose hypersurface it lies on as it stands.
  bool absorb(int small, int other) {
    const int family = groups_[other].family;
    if (family == groups_[small].family || !reaches(scene_, leeway(other), groups_[small])) return false;
    const Factor factor = factor_for(scene_, groups_[small], family);
    const double rms = rms_distance(leeway(other).equation(), factor, scene_.families[family].monomials);
    if (!(rms <= groups_[small].tolerance())) return false;
    JointFit joint = fit_jointly(scene_, groups_[small], groups_[other], family);
    if (!(joint.excess <= 1)) return false;
    merge(small, other, family, std::move(joint));
    return true;
  }

  Vector normal_of(int group) {
    const Monomials& monomials = scene_.families[groups_[group].family].monomials;
    Vector normal = gradient_at(groups_[group].factor.ball.centre, leeway(group).equation(), monomials);
    normalise(normal);
    return normal;
  }

  /// To the simplest named primitive that holds both.
  void promote(int small, int other) {
    const Group& a = groups_[small];
    const Group& b = groups_[other];
    const bool both_in_doubt = is_in_doubt(scene_, b);
    if (both_in_doubt && std::abs(inner(normal_of(small), normal_of(other))) < kLeastCosine) return;
    for (int family = std::max(b.family, 1); family < std::ssize(scene_.families); ++family) {
      const Kind kind = scene_.families[family].kind;
      if (kind == Kind::general || (kind != Kind::round && scene_.dimension != 3)) return;
      if (family == b.family ? !reaches(scene_, leeway(other), a) : !both_in_doubt) continue;
      JointFit joint = fit_jointly(scene_, a, b, family);
      if (!(joint.excess <= 1) || (kind != Kind::round && !is_one_revolution(scene_, a, b, joint, family))) continue;
      merge(small, other, family, std::move(joint));
      return;
    }
  }

  const Scene& scene_;
  std::span<Group> groups_;
  std::vector<int> homes_;
  std::vector<std::optional<Leeway>> leeways_;
};

}  // namespace

void merge_near(const Scene& scene, std::span<Group> groups) {
  if (scene.families.size() == 1) return;
  const std::vector<std::pair<int, int>> pairs = near_pairs(scene, groups);
  if (pairs.empty()) return;
  Neighbourhood neighbourhood(scene, groups);
  for (const auto& [small, other] : pairs) neighbourhood.try_pair(small, other);
}

}  // namespace trueup::implicit
