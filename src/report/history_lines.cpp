#include "report/history_lines.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/text_parts.hpp"

namespace trueup::report {
namespace {

template <class Item>
std::string some_of(const std::vector<Item>& items) {
  constexpr size_t kMostShown = 12;
  return fmt::format("{}{}", fmt::join(std::span(items).first(std::min(kMostShown, items.size())), ", "),
                     items.size() > kMostShown ? fmt::format(" and {} more", items.size() - kMostShown) : "");
}

}  // namespace

std::string removal_lines(const Removal& removal) {
  return (removal.removed.empty() ? "" : line("removed", some_of(removal.removed))) +
         (removal.kept.empty() ? ""
                               : line("not removed", some_of(removal.kept) + ": the faces about them do not heal"));
}

std::string history_lines(const History& history) {
  if (history.steps.empty()) return line("history", "none, since " + history.reason);
  std::string verdict = history.exact ? "exact" : fmt::format("not exact: it strays by {:.2g} mm", history.deviation);
  if (!history.left_out.empty())
    verdict +=
        fmt::format(" and leaves out face{} {}", history.left_out.size() == 1 ? "" : "s", some_of(history.left_out));
  std::vector<std::string> beyond;
  for (const StepReport& step : history.steps)
    if (!step.in_openscad) beyond.push_back(step.name);
  return line("history", fmt::format("{}, {}; {}", counted(history.steps.size(), "step"),
                                     counted(history.parameters.size(), "parameter"), verdict)) +
         (beyond.empty() ? "" : line("history", "OpenSCAD cannot express " + some_of(beyond)));
}

}  // namespace trueup::report
