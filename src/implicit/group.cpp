#include "implicit/group.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/small_matrix.hpp"

namespace trueup::implicit {
namespace {

/// A group is in doubt if the next richer family, bent on the scale of the whole, would change it by less than
/// this multiple of its tolerance.
constexpr double kDoubt = 100;

/// A surface that fits to this share of its tolerance is what it seems, however small.
constexpr double kProvenShare = 1e-4;

/// Half the extent across which the group would show a bend: a surface may be a long and narrow strip.
double half_width(const Factor& factor) {
  if (factor.ball.centre.size() != 3) return factor.ball.radius;
  Matrix3 spread;
  for (int i = 1; i <= 3; ++i) {
    const Vec3 row = Vec3{factor.upper(i, 1), factor.upper(i, 2), factor.upper(i, 3)} / factor.upper(0, 0);
    spread.add_outer(row, row);
  }
  // An even spread over ±w has the variance w² / 3.
  return factor.ball.radius * std::sqrt(3 * std::abs(eigenpairs(spread).values[1]));
}

}  // namespace

std::vector<int> Group::patches() const {
  std::vector<int> all(members.size());
  std::ranges::transform(members, all.begin(), &Member::patch);
  std::ranges::sort(all);
  return all;
}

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

bool is_in_doubt(const Scene& scene, const Group& group) {
  if (group.family == kNoFamily) return false;
  if (group.is_vague) return true;
  const Family& family = scene.families[group.family];
  if (family.kind == Family::Kind::cyclide) return false;
  const double share = half_width(group.factor) / scene.bounds.radius;
  if (scene.bounds.radius * std::pow(share, family.degree() + 1) > kDoubt * group.tolerance()) return false;
  return scene.dimension == 2 || fit(group.factor, family).rms > kProvenShare * group.tolerance();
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
