#include "implicit/hierarchy.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "geometry/disjoint_sets.hpp"
#include "implicit/calibration.hpp"
#include "implicit/joint_fit.hpp"
#include "implicit/linkage.hpp"
#include "implicit/singular_value.hpp"
#include "run/parallel.hpp"

namespace trueup::implicit {
namespace {

/// The errors of right merges reach this multiple of what noise gives one patch.
constexpr double kNoiseMargin = 10;

/// The paper asks for "a suitable rescaling" into [-1, 1]ⁿ. Where the data fills that box, a conic through two
/// different arcs is as cheap as noise of 1e-3 in Table 2; at half the size it is not. A given tolerance is a singular
/// value in the whole box.
constexpr double kFilledShare = 0.5;

/// What the two forms do in their own ways.
struct Measure {
  std::vector<Group> singles;
  std::function<double(int, int)> error;  ///< The dissimilarity without λ.
  double unit = 1;                        ///< The length that counts as 1 in the distance between centres.
  double rounding = 0;                    ///< Errors below it say nothing.
  double noise = 0;                       ///< The singular value that noise gives a patch, in the paper's form.
  std::function<double()> threshold;      ///< Of the absolute stop.
};

/// All merges among the patches of one degree, in order.
struct Dendrogram {
  std::vector<Link> links;
  Vector errors;
  double floor = 0;  ///< The error e⁽⁰⁾ before the first merge.
  int made = 0;      ///< The number of merges before the stop.
};

Training training_for(const Scene& scene) {
  double points = 0;
  for (const Patch& patch : scene.patches) points += point_count(patch);
  return {scene.dimension, static_cast<int>(points / static_cast<double>(scene.patches.size()))};
}

Measure by_length(const Scene& scene, const Accuracy& accuracy) {
  Measure measure{single_groups(scene, accuracy)};
  measure.error = [&scene, singles = measure.singles](int a, int b) {
    const JointFit joint = fit_jointly(scene, singles[a], singles[b], std::max(singles[a].family, singles[b].family));
    return std::min(joint.error, 2 * scene.bounds.radius);
  };
  measure.rounding = scene.rounding;
  measure.threshold = [&scene] {
    return scene.bounds.radius * stop_threshold(training_for(scene), scene.families.back().degree());
  };
  return measure;
}

/// The thresholds for the degrees take in "other possible sources of uncertainty" (section 3.1), and are adapted to the
/// data (section 7). On exact patches they would put every noisy line among the conics.
Training training_like(const Scene& scene, const Ball& box, double noise) {
  Vector radii;
  for (const Patch& patch : scene.patches) radii.push_back(ball_of(patch).radius);
  std::ranges::sort(radii);
  Training training = training_for(scene);
  training.reach = std::min(training.reach, radii[radii.size() / 2] / box.radius);
  training.noise = noise / box.radius;
  return training;
}

/// Algorithm 5. A patch that no threshold admits has the highest degree, as in the paper's experiments with
/// Bézier arcs, which lie on no conic.
Measure by_singular_value(const Scene& scene, const Accuracy& accuracy) {
  Ball box = box_of(scene.patches);
  if (!accuracy.tolerance) box.radius /= kFilledShare;
  const Training training = training_for(scene);
  const Training like_data = training_like(scene, box, accuracy.noise);
  const int max_degree = scene.families.back().degree();
  Measure measure{std::vector<Group>(scene.patches.size())};
  std::vector<Matrix> factors(scene.patches.size());
  for (int index = 0; index < std::ssize(scene.families); ++index) {
    const Family& family = scene.families[index];
    if (!family.is_full()) continue;
    const bool is_last = family.degree() == max_degree;
    const double threshold =
        is_last ? INFINITY : accuracy.tolerance.value_or(degree_threshold(like_data, family.degree()));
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
  measure.rounding = scene.rounding / box.radius * std::sqrt(training.points);
  measure.noise = like_data.noise * std::sqrt(training.points);
  measure.threshold = [=] { return stop_threshold(training, max_degree); };
  return measure;
}

/// After each link, the largest error without λ between two patches of one cluster (section 3.3).
Vector representation_errors(std::span<const Link> links, const Measure& measure) {
  DisjointSets sets(measure.singles.size());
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

/// The paper starts from the first error. A length can start from what the typical patch is known to miss.
double floor_of(const Dendrogram& dendrogram, std::span<const int> patches, const Measure& measure, ClusterForm form) {
  if (form == ClusterForm::paper) return std::max(measure.rounding, dendrogram.errors.front());
  Vector tolerances;
  for (const int patch : patches) tolerances.push_back(measure.singles[patch].tolerance());
  std::ranges::sort(tolerances);
  return tolerances[tolerances.size() / 2];
}

/// Two lines or planes always lie on one quadric, so each degree is linked by itself.
std::vector<Dendrogram> dendrograms_of(const Scene& scene, const Measure& measure, const ClusterOptions& options) {
  std::map<int, std::vector<int>> by_degree;
  for (const Group& single : measure.singles)
    if (single.family != kNoFamily)
      by_degree[scene.families[single.family].degree()].push_back(single.members[0].patch);
  const auto dissimilarity = [&](int a, int b) {
    const double apart = distance(measure.singles[a].factor.ball.centre, measure.singles[b].factor.ball.centre);
    return measure.error(a, b) + options.lambda * apart / measure.unit;
  };
  std::vector<Dendrogram> dendrograms;
  for (auto& [degree, patches] : by_degree) {
    if (patches.size() < 2) continue;
    std::ranges::sort(patches, [&](int a, int b) { return comes_first(scene, a, b); });
    Dendrogram& dendrogram = dendrograms.emplace_back(Dendrogram{link_completely(patches, dissimilarity)});
    std::ranges::stable_sort(dendrogram.links, {}, &Link::dissimilarity);
    dendrogram.errors = representation_errors(dendrogram.links, measure);
    dendrogram.floor = floor_of(dendrogram, patches, measure, options.form);
  }
  return dendrograms;
}

/// Makes the merges of least error, whatever their degree.
void stop_after(int merges, std::span<Dendrogram> dendrograms) {
  const auto next_error = [](const Dendrogram& d) {
    return d.made < std::ssize(d.errors) ? d.errors[d.made] : INFINITY;
  };
  for (; merges > 0 && !dendrograms.empty(); --merges) {
    Dendrogram& next = *std::ranges::min_element(dendrograms, {}, next_error);
    next.made = std::min(next.made + 1, static_cast<int>(next.errors.size()));
  }
}

int merges_to_make(const Dendrogram& dendrogram, const Measure& measure, const ClusterOptions& options) {
  const auto& [links, errors, floor, made] = dendrogram;
  if (options.stop == ClusterStop::relative) return stop_by_ratio(errors, floor);
  if (options.stop == ClusterStop::differences) return stop_by_difference(errors, floor);
  if (options.tolerance) return stop_at(errors, *options.tolerance);
  const double threshold = measure.threshold();
  // The paper takes the absolute stop for rounding errors (section 6.1), and the relative one for noise (6.2.2).
  if (options.stop == ClusterStop::automatic && kNoiseMargin * measure.noise > threshold)
    return stop_by_ratio(errors, floor);
  return stop_at(errors, std::max(threshold, options.form == ClusterForm::length ? floor : 0));
}

Hierarchy cut(std::span<const Dendrogram> dendrograms, const Measure& measure) {
  Hierarchy hierarchy{measure.singles};
  DisjointSets sets(measure.singles.size());
  for (const auto& [links, errors, floor, made] : dendrograms) {
    for (int k = 0; k < made; ++k) {
      const auto [first, second] = std::minmax({sets.find(links[k].a), sets.find(links[k].b)});
      sets.join(first, second);
      take_members(hierarchy.groups[first], hierarchy.groups[second], errors[k]);
    }
    hierarchy.refused.insert(hierarchy.refused.end(), errors.begin() + made, errors.end());
  }
  std::erase_if(hierarchy.groups, [](const Group& group) { return group.members.empty(); });
  return hierarchy;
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
  std::vector<Dendrogram> dendrograms = dendrograms_of(scene, measure, options);
  if (options.clusters) {
    stop_after(static_cast<int>(scene.patches.size()) - *options.clusters, dendrograms);
  } else {
    for (Dendrogram& dendrogram : dendrograms) dendrogram.made = merges_to_make(dendrogram, measure, options);
  }
  Hierarchy hierarchy = cut(dendrograms, measure);
  parallel_for(static_cast<int>(hierarchy.groups.size()), [&](int i) { refit(scene, hierarchy.groups[i], measure); });
  return hierarchy;
}

}  // namespace trueup::implicit
