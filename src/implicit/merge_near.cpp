#include "implicit/merge_near.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "implicit/candidates.hpp"
#include "implicit/joint_fit.hpp"
#include "implicit/neighbours.hpp"

namespace trueup::implicit {
namespace {

using Kind = Family::Kind;

/// Neighbouring pieces of one smooth hypersurface have normals within 60° where they are small enough for doubt.
constexpr double kLeastCosine = 0.5;

/// The groups, with the fits that the pairs ask for again and again.
class Neighbourhood {
 public:
  Neighbourhood(const Scene& scene, std::span<Group> groups)
      : scene_(scene), groups_(groups), homes_(groups.size()), leeways_(groups.size()) {
    std::iota(homes_.begin(), homes_.end(), 0);
  }

  void try_pair(const NearPair& pair) {
    int small = home_of(pair.doubted);
    int other = home_of(pair.other);
    if (groups_[small].family > groups_[other].family) std::swap(small, other);
    if (small == other || !is_in_doubt(scene_, groups_[small])) return;
    if (!absorb(small, other)) promote(small, other, pair.ends_meet);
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
    groups_[into].is_vague = false;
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

  /// To the simplest named primitive that holds both. Two arcs often lie near a conic by chance, so they must meet.
  void promote(int small, int other, bool ends_meet) {
    const Group& a = groups_[small];
    const Group& b = groups_[other];
    const bool both_in_doubt = is_in_doubt(scene_, b);
    if (both_in_doubt && std::abs(inner(normal_of(small), normal_of(other))) < kLeastCosine) return;
    for (int family = std::max(b.family, 1); family < std::ssize(scene_.families); ++family) {
      const Kind kind = scene_.families[family].kind;
      const bool is_named = kind == Kind::round || (kind == Kind::quadric && ends_meet && b.family > 0);
      if (kind == Kind::general || (!is_named && scene_.dimension != 3)) return;
      if (family == b.family ? !reaches(scene_, leeway(other), a) : !both_in_doubt) continue;
      JointFit joint = fit_jointly(scene_, a, b, family);
      if (!(joint.excess <= 1) || (!is_named && !is_one_revolution(scene_, a, b, joint, family))) continue;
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
  const std::vector<NearPair> pairs = near_pairs(scene, groups);
  if (pairs.empty()) return;
  Neighbourhood neighbourhood(scene, groups);
  for (const NearPair& pair : pairs) neighbourhood.try_pair(pair);
}

}  // namespace trueup::implicit
