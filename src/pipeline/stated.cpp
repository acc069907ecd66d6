#include "pipeline/stated.hpp"

#include <map>
#include <set>

#include "geometry/repair/disjoint_sets.hpp"
#include "pipeline/in_source.hpp"

namespace trueup {

using solve::Statement;
using solve::Token;

Stated::Stated(const Constraints& constraints)
    : source_(constraints.source),
      statements_(in_source(source_, [&] { return solve::parse_statements(constraints.text); })),
      taken_(statements_.size()),
      verdicts_(std::ranges::count(statements_, false, &Statement::is_declaration)) {
  is_first_intent_ =
      constraints.text.find("# Change a number, and convert the same input again") != std::string::npos &&
      std::ranges::count(statements_, solve::StatementKind::anchor, &Statement::kind) == 0;
  repair::DisjointSets groups(count_of(statements_));
  std::map<std::string, int> first_with;
  for (int i = 0; i < count_of(statements_); ++i)
    for (const Token& name : statements_[i].mentions())
      groups.join(i, first_with.try_emplace(name.text, i).first->second);
  for (int i = 0; i < count_of(statements_); ++i) group_of_.push_back(groups.find(i));
}

std::vector<Statement> Stated::take(const solve::Scope& scope) {
  seen_.add_all(scope);
  std::set<std::string> auxiliaries;
  for (const Statement& statement : statements_)
    for (const Token& name : statement.names)
      if (statement.kind == solve::StatementKind::auxiliary) auxiliaries.insert(name.text);
  std::set<int> here;
  std::set<int> elsewhere;
  for (size_t i = 0; i < statements_.size(); ++i)
    for (const Token& name : statements_[i].mentions())
      if (scope.has(name.text) || !auxiliaries.contains(name.text))
        (scope.has(name.text) ? here : elsewhere).insert(group_of_[i]);

  std::vector<Statement> some;
  pending_.clear();
  for (int i = 0, place = 0; i < count_of(statements_); place += statements_[i++].is_declaration() ? 0 : 1) {
    if (taken_[i] || (!here.contains(group_of_[i]) && elsewhere.contains(group_of_[i]))) continue;
    taken_[i] = true;
    some.push_back(statements_[i]);
    if (!statements_[i].is_declaration()) pending_.push_back(place);
  }
  return some;
}

void Stated::record(std::span<const solve::Verdict> verdicts) {
  for (size_t i = 0; i < pending_.size(); ++i) {
    verdicts_[pending_[i]] = verdicts[i];
    for (int& other : verdicts_[pending_[i]].conflicts_with) other = pending_[other];
  }
}

std::vector<ConstraintReport> Stated::report() const {
  in_source(source_, [&] {
    for (size_t i = 0; i < statements_.size(); ++i)
      for (const Token& name : taken_[i] || statements_[i].kind == solve::StatementKind::auxiliary
                                   ? std::vector<Token>{}
                                   : statements_[i].mentions())
        seen_[name];
  });
  return report_constraints(statements_, verdicts_, 0);
}

}  // namespace trueup
