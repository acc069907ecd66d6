#include "implicit/merge_near.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "implicit/candidates.hpp"
#include "implicit/joint_fit.hpp"
#include "implicit/neighbours.hpp"

namespace trueup::implicit {
namespace {

using Kind = Family::Kind;

/// Neighbouring pieces of one smooth hypersurface have normals within 60° where they are small enough for doubt.
constexpr double kLeastCosine = 0.5;

/// Joining two pieces of a torus raises a quadric's error by the cube of their growth. Where it is above so many
/// tolerances, the costly fit of degree 4 is spared.
constexpr double kLargestQuadricExcess = 30;

/// The groups, with the fits that the pairs ask for again and again.
class Neighbourhood {
 public:
  Neighbourhood(const Scene& scene, std::span<Group> groups)
      : scene_(scene), groups_(groups), homes_(groups.size()), known_(groups.size()) {
    std::iota(homes_.begin(), homes_.end(), 0);
  }

  void try_pair(const NearPair& pair) {
    int small = home_of(pair.doubted);
    int other = home_of(pair.other);
    if (groups_[small].family > groups_[other].family) std::swap(small, other);
    if (small == other || !doubted(small)) return;
    if (!known_[small].tried.emplace(other, groups_[other].members.size()).second) return;
    if (!absorb(small, other)) promote(small, other, pair.ends_meet);
  }

 private:
  /// What holds until the group grows.
  struct Known {
    std::optional<bool> is_in_doubt;
    std::optional<ConfidenceRegion> confidence;
    std::map<int, Group> by_degree;          ///< Only their factors are filled in.
    std::set<std::pair<int, size_t>> tried;  ///< Other groups, with their sizes then.
  };

  bool doubted(int group) {
    if (!known_[group].is_in_doubt) known_[group].is_in_doubt = is_in_doubt(scene_, groups_[group]);
    return *known_[group].is_in_doubt;
  }

  const Group& raised(int group, int family) {
    const auto [entry, is_new] = known_[group].by_degree.try_emplace(scene_.families[family].degree());
    if (is_new) entry->second.factor = factor_for(scene_, groups_[group], family);
    return entry->second;
  }

  JointFit joint_fit(int a, int b, int family) {
    return fit_jointly(scene_, raised(a, family), raised(b, family), family);
  }

  int home_of(int group) {
    while (homes_[group] != group) group = homes_[group] = homes_[homes_[group]];
    return group;
  }

  const ConfidenceRegion& confidence(int group) {
    if (!known_[group].confidence) known_[group].confidence = confidence_of(scene_, groups_[group]);
    return *known_[group].confidence;
  }

  void merge(int from, int into, int family, JointFit joint) {
    take_members(groups_[into], groups_[from], joint.error);
    groups_[into].family = family;
    groups_[into].is_vague = false;
    groups_[into].factor = std::move(joint.factor);
    homes_[from] = into;
    known_[from] = known_[into] = {};
  }

  /// Into a richer group whose hypersurface it lies on as it stands.
  bool absorb(int small, int other) {
    const int family = groups_[other].family;
    if (family == groups_[small].family || !reaches(scene_, confidence(other), groups_[small])) return false;
    const Factor& factor = raised(small, family).factor;
    const double rms = rms_distance(confidence(other).equation(), factor, scene_.families[family].monomials);
    if (!(rms <= groups_[small].tolerance())) return false;
    JointFit joint = joint_fit(small, other, family);
    if (!(joint.excess <= 1)) return false;
    merge(small, other, family, std::move(joint));
    return true;
  }

  Vector normal_of(int group) {
    const Monomials& monomials = scene_.families[groups_[group].family].monomials;
    Vector normal = gradient_at(groups_[group].factor.ball.centre, confidence(group).equation(), monomials);
    normalise(normal);
    return normal;
  }

  /// To the simplest named primitive that holds both. Two arcs often lie near a conic by chance, so they must meet.
  void promote(int small, int other, bool ends_meet) {
    const Group& a = groups_[small];
    const Group& b = groups_[other];
    const bool both_in_doubt = doubted(other);
    if (both_in_doubt && std::abs(inner(normal_of(small), normal_of(other))) < kLeastCosine) return;
    for (int family = std::max(b.family, 1); family < std::ssize(scene_.families); ++family) {
      const Kind kind = scene_.families[family].kind;
      const bool is_named = kind == Kind::round || (kind == Kind::quadric && ends_meet && b.family > 0);
      if (kind == Kind::general || (!is_named && scene_.dimension != 3)) return;
      if (family == b.family ? !reaches(scene_, confidence(other), a) : !both_in_doubt) continue;
      if (kind == Kind::cyclide && family != b.family &&
          joint_fit(small, other, scene_.family_index(Kind::quadric)).excess > kLargestQuadricExcess)
        return;
      JointFit joint = joint_fit(small, other, family);
      if (!(joint.excess <= 1) || (!is_named && !is_one_revolution(scene_, a, b, joint, family))) continue;
      merge(small, other, family, std::move(joint));
      return;
    }
  }

  const Scene& scene_;
  std::span<Group> groups_;
  std::vector<int> homes_;
  std::vector<Known> known_;
};

}  // namespace

void merge_near(const Scene& scene, std::span<Group> groups) {
  if (scene.families.size() == 1) return;
  std::vector<int> doubted;
  for (int i = 0; i < std::ssize(groups); ++i)
    if (is_in_doubt(scene, groups[i])) doubted.push_back(i);
  const std::vector<NearPair> pairs = near_pairs(scene, groups, std::move(doubted));
  if (pairs.empty()) return;
  Neighbourhood neighbourhood(scene, groups);
  for (const NearPair& pair : pairs) neighbourhood.try_pair(pair);
}

}  // namespace trueup::implicit
