#include "solve/conflicts.hpp"

#include <map>
#include <set>

#include "solve/restore.hpp"

namespace trueup::solve {
namespace {

/// The most subsets of one size that are tried in the search for a smaller conflict.
constexpr double kMostSubsets = 300;

/// How many of the suspects keep the subsets of this size within the limit.
int suspects_to_try(int size, int suspects) {
  int count = size;
  for (double subsets = 1; count < suspects && subsets * (count + 1) / (count + 1 - size) <= kMostSubsets; ++count)
    subsets *= (count + 1.0) / (count + 1 - size);
  return count;
}

}  // namespace

ConflictSearch::ConflictSearch(const Model& model, std::span<const Constraint> constraints,
                               std::span<const int> accepted, int given)
    : model_(model), constraints_(constraints), given_(given), touching_(model.count()) {
  for (const Constraint& constraint : constraints) elements_.push_back(elements_in(constraint));
  for (const int i : accepted)
    for (const int id : elements_[i]) touching_[id].push_back(i);
}

/// The earlier constraints that are linked to it, those that close the shortest loops through it first.
std::vector<int> ConflictSearch::suspects_of(int rejected) const {
  std::map<int, int> steps_to;
  std::vector<int> queue = elements_[rejected];
  for (const int id : queue) steps_to[id] = 0;
  std::set<int> found;
  for (size_t next = 0; next < queue.size(); ++next)
    for (const int i : touching_[queue[next]]) {
      if (i < given_ || i >= rejected || !found.insert(i).second) continue;
      for (const int id : elements_[i])
        if (steps_to.try_emplace(id, steps_to[queue[next]] + 1).second) queue.push_back(id);
    }
  std::vector<std::pair<int, int>> ranked;
  for (const int i : found) {
    int steps = 0;
    for (const int id : elements_[i]) steps += steps_to[id];
    ranked.emplace_back(steps, i);
  }
  std::ranges::sort(ranked);
  std::vector<int> suspects;
  suspects.reserve(ranked.size());
  for (const auto& entry : ranked) suspects.push_back(entry.second);
  return suspects;
}

bool ConflictSearch::can_hold(std::vector<int> subset) const {
  for (size_t k = 0, stated = subset.size(); k < stated; ++k)
    for (const int id : elements_[subset[k]])
      for (size_t j = 0; !model_[id].fixed && j < touching_[id].size() && touching_[id][j] < given_; ++j)
        subset.push_back(touching_[id][j]);
  sort_unique(subset);

  Model small(model_.size());
  std::map<int, int> renamed;
  std::vector<Constraint> copies;
  for (const int i : subset) {
    for (const int id : elements_[i])
      if (!renamed.contains(id)) renamed[id] = small.add(model_[id]);
    for (Condition& condition : copies.emplace_back(constraints_[i]))
      for (Measure& term : condition.terms)
        for (int& id : term.of) id = id == kNone ? id : renamed[id];
  }
  ConstraintList list;
  for (const Constraint& copy : copies) list.push_back(&copy);
  return restore_all(small, list, {}).has_value();
}

/// The last of the fewest leading suspects that conflict must be a member; and so on with those before it.
std::vector<int> ConflictSearch::irreducible_conflict(int rejected, std::vector<int> suspects) const {
  std::vector<int> members{rejected};
  const auto holds_with = [&](int leading) {
    std::vector<int> subset = members;
    subset.insert(subset.end(), suspects.begin(), suspects.begin() + leading);
    return can_hold(std::move(subset));
  };
  while (!suspects.empty() && holds_with(0)) {
    int holding = 0;
    int failing = 1;
    for (; failing < count_of(suspects) && holds_with(failing); failing = std::min(2 * failing, count_of(suspects)))
      holding = failing;
    while (failing - holding > 1) {
      const int middle = (holding + failing) / 2;
      (holds_with(middle) ? holding : failing) = middle;
    }
    members.push_back(suspects[failing - 1]);
    suspects.resize(failing - 1);
  }
  return members;
}

bool ConflictSearch::find_conflict(std::vector<int>& chosen, std::span<const int> suspects, int more) const {
  if (more == 0) return !can_hold(chosen);
  for (int i = 0; i + more <= count_of(suspects); ++i) {
    chosen.push_back(suspects[i]);
    if (find_conflict(chosen, suspects.subspan(i + 1), more - 1)) return true;
    chosen.pop_back();
  }
  return false;
}

std::vector<int> ConflictSearch::smallest_conflict(int rejected) const {
  const std::vector<int> suspects = suspects_of(rejected);
  std::vector<int> members = irreducible_conflict(rejected, suspects);
  for (int size = 1; size + 1 < count_of(members); ++size)
    if (std::vector<int> chosen{rejected};
        find_conflict(chosen, std::span(suspects).first(suspects_to_try(size, count_of(suspects))), size))
      members = std::move(chosen);
  members.erase(members.begin());
  std::ranges::sort(members);
  return members;
}

}  // namespace trueup::solve
