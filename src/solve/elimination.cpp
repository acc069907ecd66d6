#include "solve/elimination.hpp"

#include <tuple>

namespace trueup::solve {
namespace {

/// Shares of a row's largest factor: what counts as rounding, what as rank, and what may be the pivot.
constexpr double kRounding = 1e-13;
constexpr double kLeastRank = 1e-6;
constexpr double kLeastPivot = 0.3;
/// An error in the equations leaves up to this many times as much of a row that depends on them.
constexpr double kLeftPerDoubt = 8;

std::int64_t fill_of(const Row& sum) { return std::ssize(sum.terms) * std::ssize(sum.terms); }

}  // namespace

Elimination::Elimination(int variables) { grow(variables); }

void Elimination::grow(int variables) {
  for (int v = count_of(sums_); v < variables; ++v) {
    sums_.push_back({0, {{v, 1}}});
    users_.push_back({v});
    ++freedom_;
    ++fill_;
  }
  doubts_.resize(variables, 0);
  free_.resize(variables, true);
  place_.resize(variables, kNone);
}

void Elimination::gather(const Row& sum, double factor, Row& into) const {
  work_ += std::ssize(sum.terms) + 1;
  into.value += factor * sum.value;
  for (const Term& term : sum.terms) {
    int& place = place_[term.variable];
    if (place == kNone) {
      place = count_of(into.terms);
      into.terms.push_back({term.variable, 0});
    }
    into.terms[place].factor += factor * term.factor;
  }
}

void Elimination::tidy(Row& row, double scale) const {
  for (const Term& term : row.terms) place_[term.variable] = kNone;
  std::erase_if(row.terms, [&](const Term& term) { return std::abs(term.factor) <= kRounding * scale; });
}

Row Elimination::reduce(const Row& row) const {
  Row reduced{.value = row.value};
  reduced.terms.reserve(2 * row.terms.size());
  for (const Term& term : row.terms) gather(sums_[term.variable], term.factor, reduced);
  tidy(reduced, row.largest_factor());
  return reduced;
}

double Elimination::doubt_about(const Row& row) const {
  double doubt = 0;
  for (const Term& term : row.terms) doubt = std::max(doubt, doubts_[term.variable]);
  return doubt;
}

void Elimination::substitute(int user, int pivot, const Row& replacement, double doubt) {
  Row& sum = sums_[user];
  work_ += std::ssize(sum.terms) + 1;
  const auto held = std::ranges::find(sum.terms, pivot, &Term::variable);
  if (held == sum.terms.end()) return;
  if (on_trial_) changes_.push_back({user, sum, doubts_[user], free_[user]});
  fill_ -= fill_of(sum);
  const double factor = held->factor;
  sum.terms.erase(held);
  const int before = count_of(sum.terms);
  for (int i = 0; i < before; ++i) place_[sum.terms[i].variable] = i;
  gather(replacement, factor, sum);
  for (int i = before; i < count_of(sum.terms); ++i)
    if (std::abs(sum.terms[i].factor) > kRounding) users_[sum.terms[i].variable].push_back(user);
  tidy(sum, 1);
  fill_ += fill_of(sum);
  doubts_[user] = std::max(doubts_[user], doubt);
}

int Elimination::take(const Row& reduced, double doubt) {
  // Of the pivots that are large enough, the least used one fills in the least.
  const double least = kLeastPivot * reduced.largest_factor();
  const Term pivot = std::ranges::min(reduced.terms, {}, [&](const Term& term) {
    return std::tuple(std::abs(term.factor) < least, users_[term.variable].size(), -std::abs(term.factor));
  });
  Row replacement{.value = -reduced.value / pivot.factor};
  for (const Term& term : reduced.terms)
    if (term.variable != pivot.variable) replacement.terms.push_back({term.variable, -term.factor / pivot.factor});
  for (const int user : users_[pivot.variable]) substitute(user, pivot.variable, replacement, doubt);
  free_[pivot.variable] = false;
  --freedom_;
  return pivot.variable;
}

void Elimination::complete(std::vector<double>& step) const {
  for (int v = 0; v < variables(); ++v)
    if (!free_[v]) step[v] = sums_[v].at(step);
}

void Elimination::begin_trial() { on_trial_ = true; }

void Elimination::keep_trial() {
  on_trial_ = false;
  changes_.clear();
}

void Elimination::undo_trial() {
  for (; !changes_.empty(); changes_.pop_back()) {
    Change& change = changes_.back();
    freedom_ += change.free && !free_[change.variable] ? 1 : 0;
    fill_ += fill_of(change.sum) - fill_of(sums_[change.variable]);
    sums_[change.variable] = std::move(change.sum);
    doubts_[change.variable] = change.doubt;
    free_[change.variable] = change.free;
  }
  on_trial_ = false;
}

bool is_independent(const Row& row, const Row& reduced, double doubt) {
  return reduced.largest_factor() > (kLeastRank + kLeftPerDoubt * doubt) * row.largest_factor();
}

}  // namespace trueup::solve
