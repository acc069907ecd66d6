#include "pipeline/edit/user_constraints.hpp"

#include <fmt/core.h>

#include <map>
#include <set>
#include <utility>

#include "geometry/disjoint_sets.hpp"
#include "io/in_source.hpp"

namespace trueup {

using solve::Statement;
using solve::Token;

UserConstraints::UserConstraints(const Constraints& constraints)
    : source_(constraints.source),
      statements_(in_source(source_, [&] { return solve::parse_statements(constraints.text); })),
      verdicts_(std::ranges::count(statements_, false, &Statement::is_declaration)) {
  is_first_intent_ =
      constraints.text.find("# Change a number, and convert the same input again") != std::string::npos &&
      std::ranges::count(statements_, solve::StatementKind::anchor, &Statement::kind) == 0;
  take_hints();
  taken_.resize(statements_.size());
  DisjointSets groups(count_of(statements_));
  std::map<std::string, int> first_with;
  for (int i = 0; i < count_of(statements_); ++i)
    for (const Token& name : statements_[i].mentions())
      groups.join(i, first_with.try_emplace(name.text, i).first->second);
  for (int i = 0; i < count_of(statements_); ++i) group_of_.push_back(groups.find(i));
}

void UserConstraints::take_hints() {
  using solve::StatementKind;
  std::map<std::string, Vec3> anchors;
  for (const Statement& statement : statements_)
    if (statement.kind == StatementKind::anchor)
      anchors[statement.names[0].text] = {statement.numbers[0], statement.numbers[1], statement.numbers[2]};
  std::set<std::string> only_in_hints;
  for (const Statement& statement : statements_) {
    if (statement.kind != StatementKind::hint) continue;
    Hint& hint = hints_.emplace_back(Hint{statement.verb});
    for (const Token& name : statement.names) {
      only_in_hints.insert(name.text);
      if (anchors.contains(name.text)) hint.places.push_back(anchors[name.text]);
      if (!anchors.contains(name.text)) hint.unanchored.push_back(name);
    }
  }
  std::erase_if(statements_, [](const Statement& statement) { return statement.kind == StatementKind::hint; });
  for (const Statement& statement : statements_)
    for (const Token& name : statement.kind == StatementKind::anchor ? std::vector<Token>{} : statement.mentions())
      only_in_hints.erase(name.text);
  std::erase_if(statements_, [&](const Statement& statement) {
    return statement.kind == StatementKind::anchor && only_in_hints.contains(statement.names[0].text);
  });
}

bool UserConstraints::has_unanchored_hints() const {
  return std::ranges::any_of(hints_, [](const Hint& hint) { return !hint.unanchored.empty(); });
}

void UserConstraints::anchor_hints(std::span<const FaceReport> faces) {
  for (Hint& hint : hints_)
    for (const Token& name : std::exchange(hint.unanchored, {})) {
      const auto face = std::ranges::find_if(
          faces, [&](const FaceReport& one) { return one.name == name.text || one.role == name.text; });
      if (face == faces.end() || !face->place)
        in_source(source_, [&] { fail_at(name, fmt::format("the part has no face '{}'", name.text)); });
      hint.places.push_back(face->place.value_or(Vec3{}));
    }
}

std::string UserConstraints::write_hints() const {
  std::string text = hints_.empty() ? "" : "\n# what some faces are, and a place on each\n";
  int count = 0;
  for (const Hint& hint : hints_) {
    text += "hint " + hint.shape.text;
    std::string anchors;
    for (const Vec3& place : hint.places) {
      text += fmt::format(" spot{}", ++count);
      anchors += fmt::format("anchor spot{} = {:.9g} {:.9g} {:.9g}\n", count, place.x, place.y, place.z);
    }
    text += "\n" + anchors;
  }
  return text;
}

std::vector<Statement> UserConstraints::take(const solve::Scope& scope) {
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

void UserConstraints::record(std::span<const solve::Verdict> verdicts) {
  for (size_t i = 0; i < pending_.size(); ++i) {
    verdicts_[pending_[i]] = verdicts[i];
    for (int& other : verdicts_[pending_[i]].conflicts_with) other = pending_[other];
  }
}

std::vector<ConstraintReport> UserConstraints::report() const {
  in_source(source_, [&] {
    for (const Hint& hint : hints_)
      if (!hint.is_taken) fail_at(hint.shape, "the anchors of this hint do not all lie on one body of the input");
    for (size_t i = 0; i < statements_.size(); ++i)
      for (const Token& name : taken_[i] || statements_[i].kind == solve::StatementKind::auxiliary
                                   ? std::vector<Token>{}
                                   : statements_[i].mentions())
        seen_[name];
  });
  return report_constraints(statements_, verdicts_, 0);
}

}  // namespace trueup
