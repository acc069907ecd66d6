#pragma once

#include <span>
#include <string>
#include <vector>

#include "solve/joint_fit.hpp"
#include "solve/language/parse.hpp"
#include "solve/language/scope.hpp"

namespace trueup::solve {

/// Adds the statements' auxiliary objects, weights and constraints to a problem whose faces the scope names, and
/// returns the auxiliary objects' names. Throws InputError as fail_at does.
std::vector<std::string> compile(std::span<const Statement> statements, Scope& scope, Problem& problem);

/// One for each statement that is no declaration. Their verdicts start at `first`.
std::vector<ConstraintReport> report_constraints(std::span<const Statement> statements,
                                                 std::span<const Verdict> verdicts, int first);

}  // namespace trueup::solve
