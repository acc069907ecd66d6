#pragma once

#include <span>

#include "solve/language/parse.hpp"
#include "solve/language/quadric_parts.hpp"
#include "solve/language/scope.hpp"

namespace trueup::solve {

/// Auxiliary objects have no points to start from. This puts each where its statements come nearest to holding with
/// the faces as they are, so that those statements take the branches that the user meant.
void place_auxiliaries(std::span<const int> auxiliaries, std::span<const Statement> statements, const Scope& scope,
                       Model& model, QuadricParts& parts);

}  // namespace trueup::solve
