#include "implicit/candidates.hpp"

#include <algorithm>
#include <cmath>

#include "run/parallel.hpp"

namespace trueup::implicit {
namespace {

/// The confidence region is of first order, and a common hypersurface is at most twice the tolerance from a group's
/// own.
constexpr double kConfidenceMargin = 2;

/// Coefficients that may change by more than this share say nothing, so the cube covers every other.
constexpr double kLargestShare = 0.25;

/// One point may lie so many times further off than the rms.
constexpr double kPointMargin = 4;

/// Above degree 2 almost any two smooth patches lie near one hypersurface. A group takes part only if its own
/// coefficients are fixed to this share.
constexpr double kDetermined = 1e-2;

/// Three unit vectors that favour no axis, sign or symmetry.
Matrix skew_directions(int size) {
  Matrix directions(3, size);
  for (int k = 0; k < 3; ++k) {
    for (int i = 0; i < size; ++i) directions(k, i) = std::sin(std::pow(k * size + i + 1, 2));
    normalise(directions.row(k));
  }
  return directions;
}

/// Its reach is negative if the group must stay alone.
Signature signature_of(const Scene& scene, const Group& group, int index, const Matrix& directions) {
  const Family& family = scene.families[group.family];
  const ConfidenceRegion confidence = confidence_of(scene, group);
  if (family.kind == Family::Kind::general && !(confidence.share_in(group.factor.ball) <= kDetermined))
    return {index, {{}, -1}};
  Vector coefficients = coefficients_in(scene.bounds, confidence.equation(), family.monomials);
  normalise(coefficients);
  const double share = confidence.share_in(scene.bounds);
  if (!(share < kLargestShare)) return {index, {{}, 1}};
  // An equation's sign is arbitrary.
  const Vector keys = directions * coefficients;
  return {index, {{std::abs(keys[0]), std::abs(keys[1]), std::abs(keys[2])}, share}};
}

}  // namespace

ConfidenceRegion confidence_of(const Scene& scene, const Group& group) {
  return {group.factor, scene.families[group.family], kConfidenceMargin * group.tolerance()};
}

bool reaches(const Scene& scene, const ConfidenceRegion& confidence, const Group& other) {
  const auto reaches_point = [&](const Member& member, double place) {
    const Patch& patch = scene.patches[member.patch];
    const int point = static_cast<int>(place * (point_count(patch) - 1));
    return confidence.reaches(point_of(patch, point), kPointMargin * member.tolerance);
  };
  return reaches_point(other.members.front(), 0) && reaches_point(other.members.back(), 1) &&
         reaches_point(other.members[other.members.size() / 2], 0.5);
}

std::vector<std::vector<Signature>> candidate_sets(const Scene& scene, std::span<const Group> groups, int family) {
  std::vector<Signature> signatures;
  for (int i = 0; i < std::ssize(groups); ++i)
    if (groups[i].family == family) signatures.push_back({i});
  const Matrix directions = skew_directions(scene.families[family].monomials.size());
  parallel_for(static_cast<int>(signatures.size()), [&](int i) {
    signatures[i] = signature_of(scene, groups[signatures[i].group], signatures[i].group, directions);
  });
  std::erase_if(signatures, [](const Signature& signature) { return signature.cube.reach < 0; });
  std::ranges::sort(signatures, {}, &Signature::low);

  std::vector<std::vector<Signature>> sets;
  for (auto first = signatures.begin(), last = first; first != signatures.end(); first = last) {
    double end = first->high();
    for (++last; last != signatures.end() && last->low() <= end; ++last) end = std::max(end, last->high());
    if (last - first > 1) sets.emplace_back(first, last);
  }
  return sets;
}

}  // namespace trueup::implicit
