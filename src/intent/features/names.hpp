#pragma once

#include <map>
#include <string>

#include "intent/features/layout.hpp"
#include "intent/roles.hpp"
#include "solve/language/scope.hpp"

namespace trueup::intent {

/// By first letter: how many names earlier bodies have used.
using NameCounts = std::map<char, int>;

void name_layout(Layout& layout, NameCounts& counts);

/// The name of a pattern's inner repetition, so many levels down.
std::string name_of_level(const Pattern& pattern, int level);

/// Lets statements speak of the features and the patterns.
void add_to_scope(const Layout& layout, solve::Scope& scope);

/// The sizes, the thicknesses, the patterns and their places in the constraint language. Everything in it holds as the
/// design stands. `face_names` are by the design's face, and empty for one that fell back.
std::string write_intent(Design& design, const Layout& layout, std::span<const std::string> face_names,
                         const Roles& roles);

}  // namespace trueup::intent
