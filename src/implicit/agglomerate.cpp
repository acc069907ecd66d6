#include "implicit/agglomerate.hpp"

#include <algorithm>
#include <cmath>

#include "implicit/joint_fit.hpp"
#include "implicit/merge_algebraic.hpp"
#include "implicit/merge_alike.hpp"
#include "implicit/merge_near.hpp"
#include "implicit/merge_scattered.hpp"
#include "run/parallel.hpp"

namespace trueup::implicit {
namespace {

/// Each round works on better fits than the last. The third seldom finds anything.
constexpr int kMostRounds = 4;

/// Enough for a chart.
constexpr size_t kMostCompared = 48;

bool holds_all(const Scene& scene, const Group& group, const Equation& equation, const Monomials& monomials) {
  return std::ranges::all_of(group.members, [&](const Member& member) {
    return rms_distance(equation, factor_of(scene, {&member, 1}, monomials), monomials) <= member.tolerance;
  });
}

/// Pieces of an approximated circle may each be nearer to a conic. Together they show the circle.
/// A ring of a cylinder or cone stays what it is.
bool simplify(const Scene& scene, Group& group) {
  if (group.family == kNoFamily || scene.families[group.family].kind != Family::Kind::quadric) return false;
  const int round = scene.family_index(Family::Kind::round);
  const Equation equation = fit(group.factor, scene.families[round]);
  const bool is_round =
      equation.rms <= group.tolerance() && holds_all(scene, group, equation, scene.families[round].monomials);
  if (!is_round || is_revolution(scene, group)) return false;
  group.family = round;
  return true;
}

/// True if any changed.
bool simplify(const Scene& scene, std::span<Group> groups) {
  std::vector<char> changed(groups.size());
  parallel_for(static_cast<int>(groups.size()), [&](int i) { changed[i] = simplify(scene, groups[i]) ? 1 : 0; });
  return std::ranges::count(changed, 1) > 0;
}

size_t drop_empty(std::vector<Group>& groups) {
  return std::erase_if(groups, [](const Group& group) { return group.members.empty(); });
}

/// Pieces that have joined their neighbours may fix their coefficients, and then find those that lie apart.
void assemble(const Scene& scene, const Accuracy& accuracy, std::vector<Group>& groups, int family) {
  for (int round = 0; round < kMostRounds; ++round) {
    merge_algebraic(scene, accuracy, groups, family);
    if (drop_empty(groups) == 0) return;
    merge_alike(scene, groups, family);
    drop_empty(groups);
  }
}

/// Merges look at whole groups, so a member may end just outside its tolerance. It then stands alone.
void release_misfits(const Scene& scene, std::vector<Group>& groups) {
  std::vector<std::vector<Member>> misfits(groups.size());
  parallel_for(static_cast<int>(groups.size()), [&](int i) {
    Group& group = groups[i];
    if (group.members.size() <= 2) return;
    const Family& family = scene.families[group.family];
    const Vector distances = member_distances(scene, group);
    std::vector<Member> kept;
    for (size_t k = 0; k < distances.size(); ++k) {
      const Member& member = group.members[k];
      (distances[k] <= member.tolerance + scene.rounding || kept.empty() ? kept : misfits[i]).push_back(member);
    }
    if (misfits[i].empty()) return;
    group.members = std::move(kept);
    group.factor = factor_of(scene, group.members, family.monomials);
    group.errors.resize(group.members.size() - 1);
  });
  for (size_t i = 0; i < misfits.size(); ++i) {
    for (const Member& member : misfits[i]) {
      Group alone{groups[i].family, {member}};
      alone.factor = factor_for(scene, alone, alone.family);
      groups.push_back(std::move(alone));
    }
  }
}

}  // namespace

std::vector<Group> agglomerate(const Scene& scene, const Accuracy& accuracy, std::vector<Group> groups) {
  simplify(scene, groups);
  for (int round = 0; round < kMostRounds; ++round) {
    for (int family = 0; family < std::ssize(scene.families); ++family) merge_alike(scene, groups, family);
    size_t merged = drop_empty(groups);
    const bool simplified = simplify(scene, groups);
    merge_near(scene, groups);
    merge_scattered(scene, groups);
    merged += drop_empty(groups);
    if (merged == 0 && !simplified) break;
  }
  for (int family = 0; family < std::ssize(scene.families); ++family)
    if (scene.families[family].kind == Family::Kind::general) assemble(scene, accuracy, groups, family);
  release_misfits(scene, groups);
  return groups;
}

Vector refused_errors(const Scene& scene, std::span<const Group> groups) {
  std::vector<const Group*> largest;
  for (const Group& group : groups)
    if (group.family != kNoFamily) largest.push_back(&group);
  std::ranges::stable_sort(largest, std::greater(), [](const Group* group) { return group->members.size(); });
  largest.resize(std::min(largest.size(), kMostCompared));
  Vector errors(largest.size(), INFINITY);
  parallel_for(static_cast<int>(largest.size()), [&](int i) {
    for (int j = 0; j < i; ++j) {
      if (largest[i]->family == largest[j]->family)
        errors[i] = std::min(errors[i], fit_jointly(scene, *largest[i], *largest[j], largest[i]->family).error);
    }
  });
  std::erase(errors, INFINITY);
  return errors;
}

}  // namespace trueup::implicit
