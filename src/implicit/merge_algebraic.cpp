#include "implicit/merge_algebraic.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "implicit/joint_fit.hpp"
#include "implicit/neighbours.hpp"
#include "run/parallel.hpp"

namespace trueup::implicit {
namespace {

/// Up to so many pairs, all are tried; beyond, only neighbours.
constexpr size_t kMostPairs = 4096;

/// So many groups are tried for a chain in which no two prove anything by themselves.
constexpr size_t kMostChained = 12;

/// A fit is lost if it misses by so many tolerances.
constexpr double kLost = 2;

/// The fit of a product of two equations is ill conditioned, and may miss by this multiple of the rounding.
constexpr double kRoundingGrowth = 500;

/// Of each group, so many members are checked one by one before a merge.
constexpr size_t kMembersChecked = 16;

/// A group has few neighbours, so it is no chance if one lies right to this share of its radius.
constexpr double kNeighbourShare = 0.05;

/// A group as the family sees it.
struct Piece {
  Group strict;          ///< With the tolerances of the noise, whatever was granted to a spline.
  bool is_seed = false;  ///< It may lie on the family, and lies on no primitive.
  bool has_grown = false;
  std::vector<int> partners;  ///< Those with which it fits, though that may be chance.
};

bool lies_on(const Scene& scene, const Group& group, int family) {
  return fit(group.factor, scene.families[family]).rms <= group.tolerance();
}

/// Its factor is made only if it may be a seed.
Piece piece_of(const Scene& scene, const Accuracy& accuracy, const Group& group, int family) {
  Piece piece{{family, group.members}};
  Group& strict = piece.strict;
  for (Member& member : strict.members)
    member = {member.patch, accuracy.tolerance_of(scene, scene.patches[member.patch])};
  const bool is_primitive = group.family != kNoFamily && scene.families[group.family].kind != Family::Kind::general;
  if (group.family == scene.family_index(Family::Kind::flat)) return piece;
  if (is_primitive && std::ranges::none_of(group.members, &Member::is_spline)) return piece;
  strict.factor = factor_for(scene, strict, family);
  piece.is_seed = lies_on(scene, strict, family) && !(is_primitive && lies_on(scene, strict, group.family));
  return piece;
}

/// How far off a group is moved to show that it does not fit by chance: by the geometric mean of the tolerance and the
/// size. Less proof is asked of neighbours, unless one of them would have to give up a primitive.
double telling_shift(const Ball& moved, const Ball& rest, double tolerance, bool are_seeds) {
  const double shift = std::sqrt(tolerance * enclosing(moved, rest).radius);
  if (!are_seeds || !are_near(moved, rest)) return shift;
  return std::max(shift, kNeighbourShare * std::min(moved.radius, rest.radius));
}

/// Almost any two short pieces lie near one quartic, and any two conics on one, wherever they are. A group belongs
/// with the rest only if the fit is lost when it is moved off along its normal.
bool is_pinned(const Scene& scene, const Group& group, const Group& rest, const Equation& equation, bool are_seeds) {
  const Family& family = scene.families[group.family];
  const Patch& patch = scene.patches[group.members[group.members.size() / 2].patch];
  Vector normal = gradient_at(point_of(patch, point_count(patch) / 2), equation, family.monomials);
  normalise(normal);
  const double tolerance = std::max({group.tolerance(), rest.tolerance(), kRoundingGrowth * scene.rounding});
  const double shift = telling_shift(group.factor.ball, rest.factor.ball, tolerance, are_seeds);
  Factor moved = group.factor;
  for (size_t k = 0; k < normal.size(); ++k) moved.ball.centre[k] += shift * normal[k];
  return fit(joined(rest.factor, moved, family.monomials), family).rms > kLost * tolerance;
}

class Assembly {
 public:
  Assembly(const Scene& scene, const Accuracy& accuracy, std::span<Group> groups, int family)
      : scene_(scene), groups_(groups), family_(family), pieces_(groups.size()), homes_(groups.size()) {
    std::iota(homes_.begin(), homes_.end(), 0);
    parallel_for(static_cast<int>(groups.size()),
                 [&](int i) { pieces_[i] = piece_of(scene, accuracy, groups[i], family); });
  }

  std::vector<int> seeds() const {
    std::vector<int> seeds = homes_;
    std::erase_if(seeds, [&](int group) { return !pieces_[group].is_seed; });
    return in_order(std::move(seeds));
  }

  /// Neighbours come first.
  std::vector<NearPair> pairs(const std::vector<int>& seeds) const {
    std::vector<NearPair> pairs = near_pairs(scene_, groups_, seeds);
    if (seeds.empty() || seeds.size() * groups_.size() > kMostPairs) return pairs;
    const std::vector<int> all = in_order(homes_);
    for (const int seed : seeds)
      for (const int other : all) pairs.push_back({seed, other});
    return pairs;
  }

  void try_pair(const NearPair& pair) {
    const int seed = home_of(pair.doubted);
    const int other = home_of(pair.other);
    if (seed == other || !tried_.insert(std::minmax(state_of(seed), state_of(other))).second) return;
    const JointFit joint = fit_jointly(scene_, strict(seed), strict(other), family_);
    if (!(joint.excess <= 1) || merge_if_pinned({seed, other}, joint)) return;
    pieces_[seed].partners.push_back(other);
    pieces_[other].partners.push_back(seed);
  }

  /// Adds partners, and theirs, while they fit, until they pin each other.
  void try_chain(int seed) {
    if (homes_[seed] != seed) return;
    std::vector<int> chain{seed};
    std::vector<int> met{seed};
    Group whole{family_, {}, strict(seed).factor};
    for (int next = next_partner(chain, met); next >= 0 && met.size() < kMostChained; next = next_partner(chain, met)) {
      met.push_back(next);
      const JointFit joint = fit_jointly(scene_, whole, strict(next), family_);
      if (!(joint.excess <= 1)) continue;
      chain.push_back(next);
      if (merge_if_pinned(chain, joint)) return;
      whole.factor = joint.factor;
    }
  }

  /// Gives the groups that have grown the family.
  void finish() {
    for (size_t i = 0; i < groups_.size(); ++i) {
      if (groups_[i].members.empty() || !pieces_[i].has_grown) continue;
      pieces_[i].strict.errors = std::move(groups_[i].errors);
      groups_[i] = std::move(pieces_[i].strict);
    }
  }

 private:
  using State = std::pair<int, size_t>;  ///< A group, and its size at the time.

  State state_of(int group) const { return {group, groups_[group].members.size()}; }

  std::vector<int> in_order(std::vector<int> groups) const {
    std::ranges::sort(groups, [&](int a, int b) { return comes_first(scene_, groups_[a], groups_[b]); });
    return groups;
  }

  int home_of(int group) {
    while (homes_[group] != group) group = homes_[group] = homes_[homes_[group]];
    return group;
  }

  const Group& strict(int group) {
    Group& found = pieces_[group].strict;
    if (found.factor.points == 0) found.factor = factor_for(scene_, found, family_);
    return found;
  }

  /// The nearest that has not been met; -1 if there is none.
  int next_partner(std::span<const int> chain, std::span<const int> met) {
    for (size_t rank = 0; rank < kMostChained; ++rank) {
      for (const int link : chain) {
        const std::vector<int>& partners = pieces_[link].partners;
        if (rank < partners.size() && std::ranges::count(met, home_of(partners[rank])) == 0)
          return home_of(partners[rank]);
      }
    }
    return -1;
  }

  /// Only its factor is filled in.
  Group all_but(int left_out, std::span<const int> chain) {
    Group rest;
    for (const int link : chain) {
      if (link == left_out) continue;
      const Factor& next = strict(link).factor;
      rest.factor = rest.factor.points == 0 ? next : joined(rest.factor, next, scene_.families[family_].monomials);
    }
    return rest;
  }

  /// A group's distance hides a member on which the gradient is small.
  bool holds_each_member(std::span<const int> chain) {
    Group sample{family_};
    for (const int link : chain) {
      const std::vector<Member>& members = strict(link).members;
      const size_t count = std::min(members.size(), kMembersChecked);
      for (size_t i = 0; i < count; ++i) sample.members.push_back(members[i * members.size() / count]);
    }
    sample.factor = factor_for(scene_, sample, family_);
    return std::ranges::equal(member_distances(scene_, sample), sample.members,
                              [](double rms, const Member& member) { return rms <= member.tolerance; });
  }

  bool merge_if_pinned(const std::vector<int>& chain, const JointFit& joint) {
    const bool are_seeds = std::ranges::all_of(chain, [&](int link) { return pieces_[link].is_seed; });
    const auto pinned = [&](int link) {
      return is_pinned(scene_, strict(link), all_but(link, chain), joint.equation, are_seeds);
    };
    if (!std::ranges::all_of(chain, pinned) || !holds_each_member(chain)) return false;
    const int home = chain[0];
    for (const int link : std::span(chain).subspan(1)) {
      take_members(pieces_[home].strict, pieces_[link].strict, joint.error);
      take_members(groups_[home], groups_[link], joint.error);
      homes_[link] = home;
    }
    pieces_[home].strict.factor = joint.factor;
    pieces_[home].has_grown = true;
    return true;
  }

  const Scene& scene_;
  std::span<Group> groups_;
  int family_;
  std::vector<Piece> pieces_;
  std::vector<int> homes_;
  std::set<std::pair<State, State>> tried_;
};

}  // namespace

void merge_algebraic(const Scene& scene, const Accuracy& accuracy, std::span<Group> groups, int family) {
  Assembly assembly(scene, accuracy, groups, family);
  const std::vector<int> seeds = assembly.seeds();
  for (const NearPair& pair : assembly.pairs(seeds)) assembly.try_pair(pair);
  for (const int seed : seeds) assembly.try_chain(seed);
  assembly.finish();
}

}  // namespace trueup::implicit
