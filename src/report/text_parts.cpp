#include "report/text_parts.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace trueup::report {

std::string line(std::string_view heading, std::string_view text) { return fmt::format("{:<11}{}\n", heading, text); }

std::string constraint_lines(std::span<const ConstraintReport> constraints) {
  constexpr int kMostListed = 10;
  if (constraints.empty()) return {};
  const auto count = [&](ConstraintStatus status) {
    return std::ranges::count(constraints, status, &ConstraintReport::status);
  };
  std::string text =
      line("stated", fmt::format("{} enforced, {} implied, {} rejected", count(ConstraintStatus::enforced),
                                 count(ConstraintStatus::implied), count(ConstraintStatus::rejected)));
  int listed = 0;
  for (const ConstraintReport& constraint : constraints)
    if (constraint.status == ConstraintStatus::rejected && ++listed <= kMostListed)
      text += line("rejected", fmt::format("'{}' (line {}): {}", constraint.text, constraint.line, constraint.reason));
  if (listed > kMostListed) text += line("rejected", fmt::format("{} more; see the JSON report", listed - kMostListed));
  return text;
}

}  // namespace trueup::report
