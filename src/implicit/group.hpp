#pragma once

#include "implicit/scene.hpp"

namespace trueup::implicit {

constexpr int kNoFamily = -1;

struct Member {
  int patch = 0;
  double tolerance = 0;    ///< How far it may lie from its hypersurface (rms).
  bool is_spline = false;  ///< It only approximates its primitive, so that is more than its noise.
};

/// Patches on one hypersurface.
struct Group {
  int family = kNoFamily;  ///< An index into the scene's.
  std::vector<Member> members;
  Factor factor;          ///< At the family's degree, with each row divided by its patch's tolerance.
  Vector errors;          ///< Of the merges that made it.
  bool is_vague = false;  ///< Its coefficients matched too many others to try them all.

  /// The weighted mean of the members'.
  double tolerance() const;
  /// The members', in rising order.
  std::vector<int> patches() const;
};

Factor factor_of(const Scene& scene, std::span<const Member> members, const Monomials& monomials);

/// The group's factor at a family's degree.
Factor factor_for(const Scene& scene, const Group& group, int family);

/// Whether the group is so small or narrow that it may be a piece of something in a richer family.
bool is_in_doubt(const Scene& scene, const Group& group);

/// Moves the members and errors of `from`, and records the merge. The factor is left to the caller.
void take_members(Group& into, Group& from, double error);

/// An order that depends on the groups alone: the most precise for its size comes first.
bool comes_first(const Scene& scene, const Group& a, const Group& b);

}  // namespace trueup::implicit
