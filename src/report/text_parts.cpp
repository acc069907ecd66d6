#include "report/text_parts.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace trueup::report {

std::string line(std::string_view heading, std::string_view text) { return fmt::format("{:<11}{}\n", heading, text); }

std::string counted(std::size_t count, std::string_view noun) {
  if (count == 1) return fmt::format("1 {}", noun);
  for (const auto& [singular, plural] : {std::pair<std::string_view, const char*>("us", "i"),
                                         {"is", "es"},
                                         {"ss", "sses"},
                                         {"ch", "ches"},
                                         {"y", "ies"}})
    if (noun.ends_with(singular))
      return fmt::format("{} {}{}", count, noun.substr(0, noun.size() - singular.size()), plural);
  return fmt::format("{} {}s", count, noun);
}

std::string note_on_missed(std::span<const Patch> patches) {
  size_t missed = 0;
  for (const Patch& patch : patches) missed += patch.missed;
  return missed > 0 ? fmt::format("points that are no numbers skipped: {}", missed) : "";
}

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
