#pragma once

#include "history/names.hpp"
#include "history/program.hpp"
#include "history/sizing/skeleton.hpp"

namespace trueup::history {

/// What an operation's parameters are called after.
struct Title {
  std::string step;
  std::string pattern;
};

/// Chooses the sizes that a designer would state, step by step, until they determine all that the relations leave free.
/// Returns them by their numbers in the system.
std::map<int, Variable> choose_dimensions(Skeleton& skeleton, std::span<const Title> titles, Names& names);

/// With as few digits as keep it within `tolerance`.
double rounded(double value, double tolerance);

}  // namespace trueup::history
