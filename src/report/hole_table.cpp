#include "report/hole_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "report/text_parts.hpp"

namespace trueup::report {
namespace {

/// The summary stays on one screen; the JSON report has them all.
constexpr size_t kMostRows = 24;
constexpr size_t kMostNames = 3;
constexpr size_t kMostChangedNames = 8;

std::string length(double value) { return fmt::format("{:g}", std::round(value * 1e4) / 1e4); }
std::string angle(double radians) { return fmt::format("{:.4g}°", radians * 180 / std::numbers::pi); }

std::string hole_callout(const FeatureReport& hole) {
  const auto& sizes = hole.sizes;
  std::string text = fmt::format("⌀{} {}", length(sizes.at("diameter")),
                                 hole.through == true ? "through" : "× " + length(sizes.at("depth")) + " deep");
  if (sizes.contains("tip_angle")) text += fmt::format(", {} tip", angle(sizes.at("tip_angle")));
  if (hole.type == FeatureType::counterbore)
    text += fmt::format(", counterbore ⌀{} × {}", length(sizes.at("head_diameter")), length(sizes.at("head_depth")));
  if (hole.type == FeatureType::countersink)
    text += fmt::format(", countersink ⌀{} × {}", length(sizes.at("head_diameter")), angle(sizes.at("head_angle")));
  return hole.inferred.empty() ? text : text + (hole.through == true ? " (inferred)" : " (end not seen)");
}

std::string text_of(const HoleRow& row) {
  std::string text = fmt::format("{} × {}", row.holes.size(), row.callout);
  const bool is_whole = row.pattern != nullptr && row.pattern->features.size() == row.holes.size();
  if (row.pattern != nullptr) text += (is_whole ? ", " : ", among ") + callout(*row.pattern);
  std::vector<std::string> names;
  for (size_t i = 0; i < std::min(row.holes.size(), row.holes.size() > kMostNames ? 1 : kMostNames); ++i)
    names.push_back(row.holes[i]->id);
  return fmt::format("{}  ({}{}{}{})", text, fmt::join(names, ", "), names.size() < row.holes.size() ? ", ..." : "",
                     row.pattern != nullptr ? " in " + row.pattern->id : "",
                     row.holes[0]->screw.empty() ? "" : "; " + row.holes[0]->screw);
}

std::string thread_callout(const FeatureReport& thread) {
  const auto& sizes = thread.sizes;
  const auto [internal, left_handed, starts] = *thread.thread;
  return fmt::format("{} ⌀{} × {} pitch, {} hand{}, minor ⌀{}, {} long", internal ? "inner" : "outer",
                     length(sizes.at("major_diameter")), length(sizes.at("pitch")), left_handed ? "left" : "right",
                     starts > 1 ? fmt::format(", {} starts", starts) : "", length(sizes.at("minor_diameter")),
                     length(sizes.at("length")));
}

/// One for each set of similar threads.
std::string thread_lines(const Recognition& found) {
  std::string text;
  size_t rows = 0;
  for (const FeatureReport& first : found.features) {
    if (!first.thread || first.similar != first.id || ++rows > kMostRows) continue;
    const auto count = std::ranges::count(found.features, first.id, &FeatureReport::similar);
    text += line("threads",
                 fmt::format("{} × {}  ({}{})", count, thread_callout(first), first.id, count > 1 ? ", ..." : ""));
  }
  return rows > kMostRows ? text + line("threads", fmt::format("{} more rows; see the JSON report", rows - kMostRows))
                          : text;
}

std::string layout_of(const PatternReport& pattern) {
  const PatternReport* inner = pattern.of.get();
  if (pattern.type == PatternType::linear && inner != nullptr && inner->type == PatternType::linear && !inner->of)
    return fmt::format("grid {} × {} at {} × {}", pattern.count, inner->count, length(pattern.spacing),
                       length(inner->spacing));
  const std::string within = inner != nullptr ? layout_of(*inner) + ", " : "";
  if (pattern.type == PatternType::mirror) return within + "mirrored";
  if (pattern.type == PatternType::linear)
    return fmt::format("{}{} {} at {}", within, inner != nullptr ? "repeated" : "row of",
                       inner != nullptr ? fmt::format("{} times", pattern.count) : fmt::to_string(pattern.count),
                       length(pattern.spacing));
  return fmt::format("{}{} on a ⌀{} circle{}", within, pattern.count, length(2 * pattern.radius),
                     pattern.full ? "" : " at " + angle(pattern.angle));
}

}  // namespace

std::string callout(const PatternReport& pattern) {
  return layout_of(pattern) +
         (pattern.left_out.empty() ? "" : fmt::format(" with {} left out", pattern.left_out.size()));
}

std::vector<HoleRow> hole_rows(const Recognition& found) {
  std::map<std::string_view, const PatternReport*> pattern_of;
  for (const PatternReport& pattern : found.patterns)
    for (const std::string& id : pattern.features) pattern_of.try_emplace(id, &pattern);
  std::vector<HoleRow> rows;
  std::map<std::pair<std::string, const PatternReport*>, size_t> row_of;
  for (const FeatureReport& hole : found.features) {
    if (!is_hole(hole.type)) continue;
    const auto [entry, is_new] = row_of.try_emplace({hole_callout(hole), pattern_of[hole.id]}, rows.size());
    if (is_new) rows.push_back({entry->first.first, entry->first.second});
    rows[entry->second].holes.push_back(&hole);
  }
  return rows;
}

std::string feature_lines(const Recognition& found) {
  const std::vector<HoleRow> rows = hole_rows(found);
  std::string text;
  for (size_t i = 0; i < std::min(rows.size(), kMostRows); ++i) text += line("holes", text_of(rows[i]));
  if (rows.size() > kMostRows)
    text += line("holes", fmt::format("{} more rows; see the JSON report", rows.size() - kMostRows));
  text += thread_lines(found);
  std::map<FeatureType, size_t> counts;
  for (const FeatureReport& feature : found.features)
    if (!is_hole(feature.type) && !feature.thread) ++counts[feature.type];
  std::vector<std::string> others;
  others.reserve(counts.size() + 1);
  for (const auto& [type, count] : counts)
    others.push_back(counted(count, type == FeatureType::hex_socket ? "hexagonal socket" : to_string(type)));
  if (!found.mirror_planes.empty()) others.push_back(counted(found.mirror_planes.size(), "mirror plane"));
  return others.empty() ? text : text + line("features", fmt::format("{}", fmt::join(others, ", ")));
}

std::string change_lines(std::span<const SizeChange> changes) {
  struct Row {
    std::string size;
    std::string values;
    std::vector<std::string> names;
  };
  std::vector<Row> rows;
  std::map<std::string, size_t> row_of;
  for (const SizeChange& change : changes) {
    const auto shown = change.size.ends_with("angle") ? angle : length;
    const std::string values = fmt::format("{} -> {}", shown(change.before), shown(change.after));
    const auto [entry, is_new] = row_of.try_emplace(change.size + values, rows.size());
    if (is_new) rows.push_back({change.size, values});
    rows[entry->second].names.push_back(fmt::format("{}", fmt::join(change.of, " ")));
  }
  std::string text;
  for (Row& row : rows) {
    const size_t more = row.names.size() - std::min(row.names.size(), kMostChangedNames);
    row.names.resize(row.names.size() - more);
    text += line("changed", fmt::format("{} {}{}: {}", row.size, fmt::join(row.names, ", "),
                                        more > 0 ? fmt::format(" and {} more", more) : "", row.values));
  }
  return text;
}

}  // namespace trueup::report
