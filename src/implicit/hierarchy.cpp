#include "implicit/hierarchy.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "geometry/parallel.hpp"
#include "geometry/repair/disjoint_sets.hpp"
#include "implicit/calibration.hpp"
#include "implicit/joint_fit.hpp"
#include "implicit/linkage.hpp"
#include "implicit/singular_value.hpp"

namespace trueup::implicit {
namespace {

/// What the two forms do in their own ways.
struct Measure {
  std::vector<Group> singles;
  std::function<double(int, int)> error;  ///< The dissimilarity without λ.
  double unit = 1;                        ///< The length that counts as 1 in the distance between centres.
  double floor = 0;                       ///< Errors below it say nothing.
  std::function<double()> threshold;      ///< Of the absolute stop.
};

Training training_for(const Scene& scene) {
  double points = 0;
  for (const Patch& patch : scene.patches) points += point_count(patch);
  return {scene.dimension, static_cast<int>(points / static_cast<double>(scene.patches.size()))};
}

Measure by_length(const Scene& scene, const Accuracy& accuracy) {
  Measure measure{single_groups(scene, accuracy)};
  for (const Group& group : measure.singles)
    if (group.family != kNoFamily) measure.floor = std::max(measure.floor, group.tolerance());
  measure.error = [&scene, singles = measure.singles](int a, int b) {
    const JointFit joint = fit_jointly(scene, singles[a], singles[b], std::max(singles[a].family, singles[b].family));
    return std::min(joint.error, 2 * scene.bounds.radius);
  };
  measure.threshold = [&scene, floor = measure.floor] {
    return std::max(floor, scene.bounds.radius * stop_threshold(training_for(scene), scene.families.back().degree()));
  };
  measure.floor = std::max(scene.rounding, accuracy.noise);
  return measure;
}

/// Algorithm 5. A patch that no threshold admits has the highest degree, as in the paper's experiments with
/// Bézier arcs, which lie on no conic.
Measure by_singular_value(const Scene& scene, const Accuracy& accuracy) {
  const Ball box = box_of(scene.patches);
  const Training training = training_for(scene);
  const int max_degree = scene.families.back().degree();
  Measure measure{std::vector<Group>(scene.patches.size())};
  std::vector<Matrix> factors(scene.patches.size());
  for (int index = 0; index < std::ssize(scene.families); ++index) {
    const Family& family = scene.families[index];
    if (family.basis.columns() < family.monomials.size()) continue;
    const bool is_last = family.degree() == max_degree;
    const double threshold =
        is_last ? INFINITY : accuracy.tolerance.value_or(degree_threshold(training, family.degree()));
    parallel_for(static_cast<int>(factors.size()), [&](int patch) {
      Group& group = measure.singles[patch];
      if (group.family != kNoFamily) return;
      factors[patch] = factor_of(scene.patches[patch], family.monomials, box).upper;
      if (smallest_singular_value(factors[patch]) >= threshold) return;
      group = {index, {{patch, scene.rounding}}};
      group.factor = factor_for(scene, group, index);
    });
  }
  for (const Group& group : measure.singles) {
    const int needed = scene.families[group.family].freedom();
    if (group.factor.points < needed) fail_too_few_points(scene.patches[group.members[0].patch], needed);
  }
  measure.error = [factors = std::move(factors)](int a, int b) {
    return smallest_singular_value(factors[a], factors[b]);
  };
  measure.unit = box.radius;
  measure.floor = scene.rounding / box.radius * std::sqrt(training.points);
  measure.threshold = [=] { return stop_threshold(training, max_degree); };
  return measure;
}

/// Two lines or planes always lie on one quadric, so each degree is linked by itself.
std::vector<Link> links_of(const Scene& scene, const Measure& measure, double lambda) {
  std::map<int, std::vector<int>> by_degree;
  for (const Group& single : measure.singles)
    if (single.family != kNoFamily)
      by_degree[scene.families[single.family].degree()].push_back(single.members[0].patch);
  std::vector<Link> links;
  for (auto& [degree, patches] : by_degree) {
    std::ranges::sort(patches, [&](int a, int b) { return comes_first(scene, a, b); });
    const std::vector<Link> found = link_completely(patches, [&](int a, int b) {
      const double apart = distance(measure.singles[a].factor.ball.centre, measure.singles[b].factor.ball.centre);
      return measure.error(a, b) + lambda * apart / measure.unit;
    });
    links.insert(links.end(), found.begin(), found.end());
  }
  std::ranges::stable_sort(links, {}, &Link::dissimilarity);
  return links;
}

/// After each link, the largest error without λ between two patches of one cluster (section 3.3).
Vector representation_errors(std::span<const Link> links, const Measure& measure) {
  repair::DisjointSets sets(measure.singles.size());
  std::vector<std::vector<int>> members(measure.singles.size());
  for (int i = 0; i < std::ssize(members); ++i) members[i] = {i};
  Vector errors;
  for (const Link& link : links) {
    const auto [first, second] = std::minmax({sets.find(link.a), sets.find(link.b)});
    Vector largest(members[first].size(), errors.empty() ? 0 : errors.back());
    parallel_for(static_cast<int>(largest.size()), [&, a = first, b = second](int i) {
      for (const int other : members[b]) largest[i] = std::max(largest[i], measure.error(members[a][i], other));
    });
    errors.push_back(std::ranges::max(largest));
    sets.join(first, second);
    members[first].insert(members[first].end(), members[second].begin(), members[second].end());
    members[second] = {};
  }
  return errors;
}

int merges_to_make(const Vector& errors, const Measure& measure, const ClusterOptions& options) {
  const int patches = static_cast<int>(measure.singles.size());
  if (options.clusters) return std::clamp(patches - *options.clusters, 0, static_cast<int>(errors.size()));
  if (options.stop == ClusterStop::relative) return stop_by_ratio(errors, measure.floor);
  if (options.stop == ClusterStop::differences) return stop_by_difference(errors, measure.floor);
  return stop_at(errors, options.tolerance ? *options.tolerance : measure.threshold());
}

/// In the richest family of its members. The stop, not a tolerance, made the group, so its type is judged by its
/// own residual.
void refit(const Scene& scene, Group& group, const Measure& measure) {
  constexpr double kResidualMargin = 2;
  for (const Member& member : group.members)
    group.family = std::max(group.family, measure.singles[member.patch].family);
  if (group.family == kNoFamily) return;
  const Family& family = scene.families[group.family];
  const double rms = fit(factor_of(scene, group.members, family.monomials), family).rms;
  for (Member& member : group.members) member.tolerance = std::max(member.tolerance, kResidualMargin * rms);
  group.factor = factor_of(scene, group.members, family.monomials);
  const int round = scene.family_index(Family::Kind::round);
  if (family.kind == Family::Kind::quadric && fit(group.factor, scene.families[round]).rms <= group.tolerance())
    group.family = round;
}

}  // namespace

Hierarchy cut_hierarchy(const Scene& scene, const ClusterOptions& options, const Accuracy& accuracy) {
  const Measure measure = (options.form == ClusterForm::paper ? by_singular_value : by_length)(scene, accuracy);
  const std::vector<Link> links = links_of(scene, measure, options.lambda);
  const Vector errors = representation_errors(links, measure);
  const int merges = merges_to_make(errors, measure, options);

  Hierarchy hierarchy{measure.singles, {errors.begin() + merges, errors.end()}};
  repair::DisjointSets sets(measure.singles.size());
  for (int k = 0; k < merges; ++k) {
    const auto [first, second] = std::minmax({sets.find(links[k].a), sets.find(links[k].b)});
    sets.join(first, second);
    take_members(hierarchy.groups[first], hierarchy.groups[second], errors[k]);
  }
  std::erase_if(hierarchy.groups, [](const Group& group) { return group.members.empty(); });
  parallel_for(static_cast<int>(hierarchy.groups.size()), [&](int i) { refit(scene, hierarchy.groups[i], measure); });
  return hierarchy;
}

}  // namespace trueup::implicit
