#include "implicit/group.hpp"

#include <cmath>

namespace trueup::implicit {

double Group::tolerance() const { return std::sqrt(factor.points) / std::abs(factor.upper(0, 0)); }

Factor factor_of(const Scene& scene, std::span<const Member> members, const Monomials& monomials) {
  if (members.size() == 1) {
    const Patch& patch = scene.patches[members[0].patch];
    return factor_of(patch, monomials, ball_of(patch), 1 / members[0].tolerance);
  }
  // By halves, rounding grows only with the logarithm of the number.
  const size_t half = members.size() / 2;
  return joined(factor_of(scene, members.first(half), monomials), factor_of(scene, members.subspan(half), monomials),
                monomials);
}

Factor factor_for(const Scene& scene, const Group& group, int family) {
  const Monomials& monomials = scene.families[family].monomials;
  return group.factor.upper.rows() == monomials.size() ? group.factor : factor_of(scene, group.members, monomials);
}

void take_members(Group& into, Group& from, double error) {
  into.members.insert(into.members.end(), from.members.begin(), from.members.end());
  into.errors.insert(into.errors.end(), from.errors.begin(), from.errors.end());
  into.errors.push_back(error);
  from = {};
}

bool comes_first(const Scene& scene, const Group& a, const Group& b) {
  const double first = a.factor.ball.radius / a.tolerance();
  const double second = b.factor.ball.radius / b.tolerance();
  return first != second ? first > second : comes_first(scene, a.members[0].patch, b.members[0].patch);
}

}  // namespace trueup::implicit
