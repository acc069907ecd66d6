#include "implicit/merge_alike.hpp"

#include <algorithm>

#include "implicit/candidates.hpp"
#include "implicit/joint_fit.hpp"
#include "run/parallel.hpp"

namespace trueup::implicit {
namespace {

/// A group of so many is not refitted for a patch that lies on it already.
constexpr size_t kSettledMembers = 32;

/// A group that others may join.
struct Leader {
  Group* group;
  ConfidenceRegion confidence;
  std::optional<bool> is_revolution;  ///< Found when first needed.
  bool is_factor_whole = true;
};

/// Takes the groups of a candidate set in turn. Each joins the leader that it fits best, or becomes one.
class Gathering {
 public:
  Gathering(const Scene& scene, int family, std::vector<Cube> cubes)
      : scene_(scene),
        family_(family),
        limit_(search_limit(cubes.size())),
        leader_of_(cubes.size()),
        index_(std::move(cubes)) {}

  void add(Group& group, int item, const Cube& cube) {
    const std::vector<int> found = index_.search(cube, limit_);
    group.is_vague = found.size() > limit_;
    if (group.is_vague) return;
    std::vector<int> candidates;
    for (const int other : found)
      if (reaches(scene_, leaders_[leader_of_[other]].confidence, group)) candidates.push_back(leader_of_[other]);
    if (candidates.size() == 1 && join_settled(leaders_[candidates[0]], group)) return;
    std::ranges::sort(candidates);
    Leader newcomer{&group, confidence_of(scene_, group)};
    if (join_best(candidates, newcomer)) return;
    index_.admit(item);
    leader_of_[item] = static_cast<int>(leaders_.size());
    leaders_.push_back(std::move(newcomer));
  }

  void finish() {
    for (const Leader& leader : leaders_)
      if (!leader.is_factor_whole) leader.group->factor = factor_of(scene_, leader.group->members, monomials());
  }

 private:
  const Monomials& monomials() const { return scene_.families[family_].monomials; }

  bool join_settled(Leader& leader, Group& group) const {
    if (leader.group->members.size() < kSettledMembers) return false;
    const double error = rms_distance(leader.confidence.equation(), group.factor, monomials());
    if (!(error <= group.tolerance())) return false;
    take_members(*leader.group, group, error);
    leader.is_factor_whole = false;
    return true;
  }

  bool join_best(std::span<const int> candidates, Leader& newcomer) {
    std::vector<std::pair<Leader*, JointFit>> fits;
    for (const int candidate : candidates) {
      Leader& leader = leaders_[candidate];
      if (!reaches(scene_, newcomer.confidence, *leader.group)) continue;
      JointFit joint = fit_jointly(scene_, *leader.group, *newcomer.group, family_);
      if (joint.excess <= 1) fits.emplace_back(&leader, std::move(joint));
    }
    std::ranges::stable_sort(fits, {}, [](const auto& entry) { return entry.second.excess; });
    for (auto& [leader, joint] : fits) {
      if (!keeps_type(*leader, newcomer, joint)) continue;
      take_members(*leader->group, *newcomer.group, joint.error);
      leader->group->factor = std::move(joint.factor);
      leader->confidence = confidence_of(scene_, *leader->group);
      return true;
    }
    return false;
  }

  /// Narrow pieces of two cylinders often lie near one ellipsoid or hyperboloid, and those of two tori near one
  /// cyclide. That is no reason to give up the simpler type.
  bool keeps_type(Leader& a, Leader& b, const JointFit& joint) const {
    const Family::Kind kind = scene_.families[family_].kind;
    if (scene_.dimension == 2 && kind == Family::Kind::quadric) return !is_chance_conic(a, b);
    if (scene_.dimension != 3 || (kind != Family::Kind::quadric && kind != Family::Kind::cyclide)) return true;
    if (is_one_revolution(scene_, *a.group, *b.group, joint, family_)) return true;
    if (kind == Family::Kind::cyclide) return false;
    for (Leader* side : {&a, &b})
      if (!side->is_revolution) side->is_revolution = is_revolution(scene_, *side->group);
    if (*a.is_revolution && *b.is_revolution) return false;
    // A piece of an elliptic cylinder may pass for a circular one, but then it lies on the other's fit as it stands.
    const auto lies_on = [&](const Leader& piece, const Leader& other) {
      return rms_distance(other.confidence.equation(), piece.group->factor, monomials()) <= piece.group->tolerance();
    };
    return lies_on(a, b) || lies_on(b, a) || (!*a.is_revolution && !*b.is_revolution && is_determined(a, b));
  }

  /// Short pieces of any smooth curves pass for splines of conics, and with so wide a confidence region two often lie
  /// near one.
  bool is_chance_conic(const Leader& a, const Leader& b) const {
    const auto is_spline = [](const Leader& side) {
      return std::ranges::all_of(side.group->members, &Member::is_spline);
    };
    return is_spline(a) && is_spline(b) && !is_determined(a, b) &&
           fit_jointly(scene_, *a.group, *b.group, scene_.family_index(Family::Kind::round)).excess > 1;
  }

  /// Whether the two touch, or one fixes its quadric so well that the other cannot meet it by chance.
  static bool is_determined(const Leader& a, const Leader& b) {
    constexpr double kDetermined = 0.1;
    const Ball& first = a.group->factor.ball;
    const Ball& second = b.group->factor.ball;
    if (distance(first.centre, second.centre) <= first.radius + second.radius) return true;
    return std::min(a.confidence.share_in(first), b.confidence.share_in(second)) <= kDetermined;
  }

  const Scene& scene_;
  int family_;
  std::vector<Leader> leaders_;
  size_t limit_;
  std::vector<int> leader_of_;  ///< For each admitted item of the index.
  BoxIndex index_;
};

}  // namespace

void merge_alike(const Scene& scene, std::span<Group> groups, int family) {
  std::vector<std::vector<Signature>> sets = candidate_sets(scene, groups, family);
  parallel_for(static_cast<int>(sets.size()), [&](int i) {
    std::vector<Signature>& set = sets[i];
    std::ranges::sort(set, [&](const Signature& a, const Signature& b) {
      return comes_first(scene, groups[a.group], groups[b.group]);
    });
    std::vector<Cube> cubes(set.size());
    std::ranges::transform(set, cubes.begin(), &Signature::cube);
    Gathering gathering(scene, family, std::move(cubes));
    for (int item = 0; item < std::ssize(set); ++item) gathering.add(groups[set[item].group], item, set[item].cube);
    gathering.finish();
  });
}

}  // namespace trueup::implicit
