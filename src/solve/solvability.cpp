#include "solve/solvability.hpp"

#include <map>

#include "solve/conflicts.hpp"
#include "solve/restore.hpp"

namespace trueup::solve {
namespace {

class Selector {
 public:
  Selector(Model& model, const ConstraintList& constraints, const Quadratics& metric)
      : model_(model), constraints_(constraints), metric_(metric), rejected_(constraints.size()) {}

  /// Rank finds most conflicts in one go. Where Newton's method fails instead, as on three distances that make no
  /// triangle or on inequalities that leave no room, halving finds the constraint at fault.
  void admit(int first, int last) {
    if (first == last || admit_together(first, last)) return;
    if (last - first == 1) {
      rejected_[first] = true;
      return;
    }
    admit(first, (first + last) / 2);
    admit((first + last) / 2, last);
  }

  const std::vector<bool>& rejected() const { return rejected_; }

  std::vector<int> live_before(int last) const {
    std::vector<int> live;
    for (int i = 0; i < last; ++i)
      if (!rejected_[i]) live.push_back(i);
    return live;
  }

  ConstraintList list_of(std::span<const int> indices) const {
    ConstraintList list;
    for (const int i : indices) list.push_back(constraints_[i]);
    return list;
  }

 private:
  bool admit_together(int first, int last) {
    for (;;) {
      const std::vector<int> live = live_before(last);
      Model trial = model_;
      const auto outcome = restore(trial, list_of(live), metric_);
      if (!outcome) return false;
      // A broken constraint that took some rank has bent the shape, and the verdicts after it are void.
      bool bent = false;
      for (size_t i = 0; i < live.size() && !bent; ++i) {
        const Standing& standing = outcome->standings[i];
        if (!standing.broken) continue;
        if (live[i] < first) return false;
        rejected_[live[i]] = true;
        bent = standing.rank > 0 || standing.bounds;
      }
      if (bent) continue;
      model_ = std::move(trial);
      return true;
    }
  }

  Model& model_;
  const ConstraintList& constraints_;
  const Quadratics& metric_;
  std::vector<bool> rejected_;
};

/// Whether an earlier bound on the same sum is at least as tight.
class Bounds {
 public:
  bool imply(const Constraint& constraint) {
    bool implied = true;
    for (const Condition& condition : constraint) {
      if (condition.form != Form::at_most) continue;
      std::vector<const Condition*>& earlier = by_element_[condition.terms[0].of[0]];
      implied &= std::ranges::any_of(earlier, [&](const Condition* other) {
        return other->terms == condition.terms && other->value <= condition.value;
      });
      earlier.push_back(&condition);
    }
    return implied;
  }

 private:
  std::map<int, std::vector<const Condition*>> by_element_;
};

}  // namespace

std::vector<bool> find_rejected(Model& model, const ConstraintList& constraints, const Quadratics& metric,
                                int holding) {
  Selector selector(model, constraints, metric);
  selector.admit(holding, count_of(constraints));
  return selector.rejected();
}

Selection select_constraints(Model& model, std::span<const Constraint> constraints, const Quadratics& metric,
                             int given) {
  ConstraintList all;
  for (const Constraint& constraint : constraints) all.push_back(&constraint);
  Selector selector(model, all, metric);
  selector.admit(0, count_of(constraints));
  const std::vector<int> live = selector.live_before(count_of(constraints));
  Selection selection{std::vector<Verdict>(constraints.size(), {ConstraintStatus::rejected}), selector.list_of(live)};

  const Sweep outcome = sweep(model, selection.accepted);
  selection.freedom = outcome.elimination.freedom();
  Bounds bounds;
  for (size_t i = 0; i < live.size(); ++i) {
    const Standing& standing = outcome.standings[i];
    const bool adds = (!bounds.imply(constraints[live[i]]) && standing.bounds) || standing.rank > 0;
    selection.verdicts[live[i]].status = adds ? ConstraintStatus::enforced : ConstraintStatus::implied;
  }
  if (live.size() == constraints.size()) return selection;
  const ConflictSearch search(model, constraints, live, given);
  for (int i = given; i < count_of(constraints); ++i)
    if (Verdict& verdict = selection.verdicts[i]; verdict.status == ConstraintStatus::rejected)
      verdict.conflicts_with = search.smallest_conflict(i);
  return selection;
}

}  // namespace trueup::solve
