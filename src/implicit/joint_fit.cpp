#include "implicit/joint_fit.hpp"

#include <algorithm>
#include <array>

#include "implicit/revolution.hpp"

namespace trueup::implicit {
namespace {

/// Of each group, so that a small one weighs as much as a large one.
constexpr size_t kMembersShown = 8;

}  // namespace

JointFit fit_jointly(const Scene& scene, const Group& a, const Group& b, int family) {
  const Monomials& monomials = scene.families[family].monomials;
  const Factor first = factor_for(scene, a, family);
  const Factor second = factor_for(scene, b, family);
  JointFit joint{joined(first, second, monomials)};
  joint.equation = fit(joint.factor, scene.families[family]);
  if (scene.families[family].kind == Family::Kind::general &&
      joint.equation.rms <= std::max(a.tolerance(), b.tolerance()))
    joint.equation = refit_evenly(joint.equation, std::array{first, second}, scene.families[family]);
  const double from_first = rms_distance(joint.equation, first, monomials);
  const double from_second = rms_distance(joint.equation, second, monomials);
  joint.error = std::max(from_first, from_second);
  joint.excess = std::max(from_first / a.tolerance(), from_second / b.tolerance());
  return joint;
}

Vector member_distances(const Scene& scene, const Group& group) {
  const Family& family = scene.families[group.family];
  const auto factor_of_member = [&](const Member& member) { return factor_of(scene, {&member, 1}, family.monomials); };
  Equation equation = fit(group.factor, family);
  if (family.kind == Family::Kind::general) {
    std::vector<Factor> parts(group.members.size());
    std::ranges::transform(group.members, parts.begin(), factor_of_member);
    equation = refit_evenly(equation, parts, family);
  }
  Vector distances(group.members.size());
  std::ranges::transform(group.members, distances.begin(), [&](const Member& member) {
    return rms_distance(equation, factor_of_member(member), family.monomials);
  });
  return distances;
}

bool is_one_revolution(const Scene& scene, const Group& a, const Group& b, const JointFit& joint, int family) {
  std::vector<Member> shown;
  for (const Group* group : {&a, &b})
    for (size_t i = 0; i < kMembersShown; ++i)
      shown.push_back(group->members[i * group->members.size() / kMembersShown]);
  return recognise_revolution(scene, shown, joint.equation, scene.families[family].monomials).type !=
         ClusterType::free_form;
}

bool is_revolution(const Scene& scene, const Group& group) {
  if (scene.dimension != 3) return false;
  const Family& family = scene.families[group.family];
  return recognise_revolution(scene, group.members, fit(group.factor, family), family.monomials).type !=
         ClusterType::free_form;
}

}  // namespace trueup::implicit
