#include "implicit/merge_scattered.hpp"

#include <algorithm>
#include <cmath>

#include "implicit/joint_fit.hpp"

namespace trueup::implicit {
namespace {

/// The search tries every pair of seeds against every other group, so it is made only among so few.
constexpr size_t kMostSearched = 512;
constexpr int kMostSeeds = 48;

/// Any two lines that mirror each other touch a circle.
constexpr size_t kFewestGroups = 3;

/// Before the third group has steadied it, a circle through two may miss the others by so many tolerances.
constexpr double kLooseFit = 4;

struct Candidate {
  int group = 0;
  Group round;  ///< The same in the family of circles.
  double own_squares = 0;
};

struct Ring {
  std::vector<int> candidates;
  Group group;      ///< Only its factor is kept up.
  double gain = 0;  ///< In the weighted sum of squares.
};

double squares_of(const Factor& factor, const Family& family) {
  return std::pow(fit(factor, family).rms * factor.upper(0, 0), 2);
}

std::vector<Candidate> candidates_among(const Scene& scene, std::span<const Group> groups, int round) {
  std::vector<Candidate> candidates;
  for (int i = 0; i < std::ssize(groups); ++i) {
    const Group& group = groups[i];
    if (group.family > round || !is_in_doubt(scene, group)) continue;
    if (candidates.size() == kMostSearched) return {};
    candidates.push_back(
        {i, {round, {}, factor_for(scene, group, round)}, squares_of(group.factor, scene.families[group.family])});
  }
  std::ranges::sort(candidates,
                    [&](const auto& a, const auto& b) { return comes_first(scene, groups[a.group], groups[b.group]); });
  return candidates;
}

Ring ring_through(const Scene& scene, std::span<const Candidate> candidates, int a, int b) {
  const int round = candidates[a].round.family;
  const Family& family = scene.families[round];
  JointFit joint = fit_jointly(scene, candidates[a].round, candidates[b].round, round);
  if (!(joint.excess <= 1)) return {};
  Ring ring{{a, b}, {round, {}, joint.factor}};
  for (int i = 0; i < std::ssize(candidates); ++i) {
    const Group& next = candidates[i].round;
    if (i == a || i == b || rms_distance(joint.equation, next.factor, family.monomials) > kLooseFit * next.tolerance())
      continue;
    JointFit wider = fit_jointly(scene, ring.group, next, round);
    if (!(wider.excess <= 1)) continue;
    joint = std::move(wider);
    ring.group.factor = joint.factor;
    ring.candidates.push_back(i);
  }
  if (ring.candidates.size() < kFewestGroups) return {};
  for (const int i : ring.candidates) ring.gain += candidates[i].own_squares;
  ring.gain -= squares_of(ring.group.factor, family);
  return ring;
}

Ring best_ring(const Scene& scene, std::span<const Candidate> candidates) {
  Ring best;
  for (int a = 0; a < std::min<int>(kMostSeeds, std::ssize(candidates)); ++a) {
    for (int b = 0; b < a; ++b) {
      if (std::ranges::count(best.candidates, a) > 0 && std::ranges::count(best.candidates, b) > 0) continue;
      Ring ring = ring_through(scene, candidates, a, b);
      if (ring.gain > 0 && ring.candidates.size() > best.candidates.size()) best = std::move(ring);
    }
  }
  return best;
}

}  // namespace

void merge_scattered(const Scene& scene, std::span<Group> groups) {
  const int round = scene.family_index(Family::Kind::round);
  if (round < 0) return;
  while (true) {
    const std::vector<Candidate> candidates = candidates_among(scene, groups, round);
    Ring ring = best_ring(scene, candidates);
    if (ring.candidates.empty()) return;
    const double error = fit(ring.group.factor, scene.families[round]).rms;
    Group& home = groups[candidates[ring.candidates[0]].group];
    for (const int i : std::span(ring.candidates).subspan(1)) take_members(home, groups[candidates[i].group], error);
    home.family = round;
    home.factor = std::move(ring.group.factor);
  }
}

}  // namespace trueup::implicit
