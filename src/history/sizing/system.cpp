#include "history/sizing/system.hpp"

namespace trueup::history {

Linear System::add(double value, bool is_parameter) {
  entries_.push_back({value, is_parameter});
  return Linear::of(static_cast<int>(entries_.size()) - 1);
}

double System::value(const Linear& linear) const {
  double sum = linear.constant;
  for (const auto& [variable, multiple] : linear.terms) sum += multiple * entries_[variable].value;
  return sum;
}

Linear System::reduced(const Linear& linear) const {
  Linear result = Linear::number(linear.constant);
  for (const auto& [variable, multiple] : linear.terms)
    result.add(entries_[variable].solution ? *entries_[variable].solution : Linear::of(variable), multiple);
  return result;
}

std::pair<double, int> System::pivot_of(const Linear& linear) const {
  std::pair<double, int> best{0, -1};
  for (const auto& [variable, multiple] : linear.terms)
    if (!entries_[variable].is_parameter) best = std::max(best, {std::abs(multiple), variable});
  return best;
}

double System::freedom_of(const Linear& linear) const { return pivot_of(reduced(linear)).first; }

void System::equate(const Linear& linear) {
  // Directions that were fitted are not quite consistent, so an equation that repeats others leaves a little over.
  constexpr double kLeastPivot = 2e-3;
  Linear solution = reduced(linear);
  const auto [size, pivot] = pivot_of(solution);
  if (size < kLeastPivot) return;
  solution = (-1 / solution.terms.at(pivot)) * solution;
  solution.terms.erase(pivot);
  for (Entry& entry : entries_)
    if (auto term = entry.solution ? entry.solution->terms.extract(pivot) : decltype(Linear::terms)::node_type{})
      entry.solution->add(solution, term.mapped());
  entries_[pivot].solution = std::move(solution);
}

void System::fix_the_rest() {
  for (int i = 0; i < static_cast<int>(entries_.size()); ++i)
    if (!entries_[i].is_parameter && !entries_[i].solution) equate(Linear::of(i) - Linear::number(entries_[i].value));
}

}  // namespace trueup::history
