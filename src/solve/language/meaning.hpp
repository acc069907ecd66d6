#pragma once

#include "solve/language/parse.hpp"
#include "solve/language/quadric_parts.hpp"
#include "solve/language/scope.hpp"

namespace trueup::solve {

/// The conditions of a statement that is no declaration, on the branches nearest to where the model stands. It may add
/// fixed elements. `samples` are by element, and say where surfaces touch. Throws InputError as fail_at does.
Constraint meaning_of(const Statement& statement, const Scope& scope, Model& model, QuadricParts& parts,
                      std::span<const Samples> samples);

}  // namespace trueup::solve
