#include "solve/language/compile.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/text.hpp"
#include "solve/language/auxiliaries.hpp"
#include "solve/language/meaning.hpp"

namespace trueup::solve {
namespace {

int add_auxiliary(const Token& type, const Token& name, Scope& scope, Model& model) {
  if (scope.has(name.text)) fail_at(name, fmt::format("{} is taken; choose another name", io::quote(name.text)));
  Element element{.type = scope.type_of(type), .origin = model.count() > 0 ? model[0].origin : Vec3{}};
  if (element.has_radius()) element.radius = model.size();
  if (scope.is_planar() && !element.is_axial() && element.has_direction()) element.axis = {1, 0, 0};
  const int id = model.add(element);
  scope.add(name.text, {id, scope.kind_of(element.type)});
  return id;
}

void apply_declaration(const Statement& statement, const Scope& scope, Problem& problem) {
  if (statement.kind == StatementKind::hint)
    fail_at(statement.verb, "a hint is about the faces of a solid; declare the type of a patch without 'hint'");
  for (const Token& name : statement.names) {
    const Referent& thing = scope[name];
    if (statement.kind == StatementKind::declaration && thing.kind != statement.verb.text)
      fail_at(name, fmt::format("{} is of type {}, not {}", io::quote(name.text), thing.kind, statement.verb.text));
    if (statement.kind != StatementKind::weight) continue;
    if (scope.element(name) >= count_of(problem.samples))
      fail_at(name, fmt::format("{} has no points to weigh", io::quote(name.text)));
    problem.samples[thing.element].weight = statement.numbers[0];
  }
}

/// Holds every element in the plane z = 0.
void flatten(Problem& problem) {
  Model& model = problem.model;
  const int ground = model.add({.type = ElementType::plane, .fixed = true});
  for (int id = 0; id < ground; ++id) {
    if (model[id].is(ElementType::point)) problem.constraints.push_back(touching(model, ground, id));
    if (model[id].has_direction())
      problem.constraints.push_back(model[id].is_axial() ? parallel(id, ground) : perpendicular(model, id, ground));
    for (const int with_z : {2, 4, 5, 8})
      if (model[id].elliptic)
        problem.constraints.push_back(
            equal(sum_of({.quantity = Quantity::coefficient, .of = {id, kNone, kNone}, .index = with_z}), 0));
  }
}

std::set<int> spheres_in(std::span<const Statement> statements, const Scope& scope) {
  std::set<int> spheres;
  for (const Statement& statement : statements)
    for (const Token& name : statement.names)
      if (statement.verb.is("spherical")) spheres.insert(scope.element(name));
  return spheres;
}

/// Such as `q.major`, unless a patch is called so.
void name_axis(const Token& name, Scope& scope, const Model& model, QuadricParts& parts) {
  const std::string whole = name.text.substr(0, name.text.rfind('.'));
  if (scope.has(name.text) || !scope.has(whole)) return;
  const int quadric = scope[{whole}].element;
  if (quadric == kNone || !model[quadric].is(ElementType::quadric)) return;
  const std::string which = name.text.substr(whole.size() + 1);
  const int id = which == "axis" ? parts.axis(quadric) : parts.axis(quadric, which);
  if (id == kNone)
    fail_at(name, fmt::format("the {} {} has no axis {}, as its points lie", scope[{whole}].kind, io::quote(whole),
                              io::quote(which)));
  scope.add(name.text, {id, scope.kind_of(model[id].type)});
}

}  // namespace

std::vector<std::string> compile(std::span<const Statement> statements, Scope& scope, Problem& problem) {
  std::vector<std::string> names;
  std::vector<int> auxiliaries;
  for (const Statement& statement : statements)
    for (size_t i = 0; statement.kind == StatementKind::auxiliary && i < statement.names.size(); ++i) {
      auxiliaries.push_back(add_auxiliary(statement.verb, statement.names[i], scope, problem.model));
      names.push_back(statement.names[i].text);
    }
  for (const Statement& statement : statements)
    if (statement.is_declaration()) apply_declaration(statement, scope, problem);
  if (scope.is_planar()) flatten(problem);
  QuadricParts parts(problem.model, spheres_in(statements, scope));
  for (const Statement& statement : statements)
    for (const Token& name : statement.mentions()) name_axis(name, scope, problem.model, parts);
  place_auxiliaries(auxiliaries, statements, scope, problem.model, parts);
  std::vector<Constraint> stated;
  for (const Statement& statement : statements)
    if (!statement.is_declaration())
      stated.push_back(meaning_of(statement, scope, problem.model, parts, problem.samples));
  std::ranges::copy(parts.definitions(), std::back_inserter(problem.constraints));
  problem.given = count_of(problem.constraints);
  std::ranges::move(stated, std::back_inserter(problem.constraints));
  return names;
}

std::vector<ConstraintReport> report_constraints(std::span<const Statement> statements,
                                                 std::span<const Verdict> verdicts, int first) {
  std::vector<ConstraintReport> reports;
  for (const Statement& statement : statements) {
    if (statement.is_declaration()) continue;
    const Verdict& verdict = verdicts[first + reports.size()];
    ConstraintReport report{statement.text, statement.verb.line, verdict.status};
    std::vector<std::string> others;
    for (const int other : verdict.conflicts_with) {
      report.conflicts_with.push_back(other - first);
      others.push_back(fmt::format("'{}' (line {})", reports[other - first].text, reports[other - first].line));
    }
    if (verdict.status == ConstraintStatus::rejected)
      report.reason = others.empty() ? "no shape near the data meets it"
                                     : fmt::format("it conflicts with {}", fmt::join(others, ", "));
    reports.push_back(std::move(report));
  }
  return reports;
}

}  // namespace trueup::solve
