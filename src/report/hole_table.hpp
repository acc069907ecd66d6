#pragma once

#include <span>
#include <string>

#include "trueup/features.hpp"

namespace trueup::report {

/// Holes of the same sizes in one pattern, or in none.
struct HoleRow {
  std::string callout;
  const PatternReport* pattern = nullptr;
  std::vector<const FeatureReport*> holes;
};

std::vector<HoleRow> hole_rows(const Recognition& found);

/// As a drawing would put it.
std::string callout(const PatternReport& pattern);

/// The holes as a drawing would list them, and a count of the other features.
std::string feature_lines(const Recognition& found);

/// Every size that stated constraints changed, those that changed alike in one line.
std::string change_lines(std::span<const SizeChange> changes);

}  // namespace trueup::report
