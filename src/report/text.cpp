#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <utility>

#include "report/history_lines.hpp"
#include "report/hole_table.hpp"
#include "report/text_parts.hpp"
#include "trueup/report.hpp"

namespace trueup {
namespace {

/// An organic mesh can have hundreds of fallbacks. The summary stays on one screen; the JSON report has them all.
constexpr std::size_t kMostFallbackLines = 6;
constexpr std::size_t kMostIdsInLine = 8;

using report::line;

using report::counted;

std::string counted(std::size_t count, FaceType type) {
  return counted(count, type == FaceType::facets ? "faceted region" : to_string(type));
}

std::string result(const Summary& summary) {
  if (!summary.flaw.empty()) return "not a valid solid: " + summary.flaw;
  if (!summary.solid) return summary.bodies > 0 ? "open shell, not a solid" : "curves, not a solid";
  const int digits = summary.volume < 1e6 ? 6 : static_cast<int>(std::min(std::log10(summary.volume) + 1, 15.0));
  return fmt::format("{}, volume {:.{}g} mm^3", counted(summary.bodies, "valid solid"), summary.volume, digits);
}

/// Says so if most of the area is facets, with the cause of most of that.
std::string mostly_facets(std::span<const FaceReport> faces) {
  std::map<std::string_view, double> areas;
  double faceted = 0;
  double all = 0;
  for (const FaceReport& face : faces) {
    all += face.area;
    if (face.type != FaceType::facets) continue;
    faceted += face.area;
    areas[face.fallback] += face.area;
  }
  if (2 * faceted <= all) return {};
  const auto most = std::ranges::max_element(areas, {}, [](const auto& entry) { return entry.second; });
  return fmt::format("; mostly facets ({:.0f}% of the area), since {}", 100 * faceted / all, most->first);
}

std::string faces_by_type(std::span<const FaceReport> faces) {
  std::map<FaceType, std::size_t> counts;
  for (const FaceReport& face : faces) ++counts[face.type];
  std::string text = std::to_string(faces.size());
  const char* separator = ": ";
  for (const auto& [type, count] : counts) text += std::exchange(separator, ", ") + counted(count, type);
  return text;
}

/// Never says 100% while a face is not analytic.
std::string analytic_share(const Conversion& conversion) {
  const bool all = std::ranges::all_of(conversion.faces, [](const auto& face) { return face.primitive.has_value(); });
  return fmt::format("{:.1f}% of the area", std::min(100 * conversion.summary.analytic_share, all ? 100 : 99.9));
}

std::string scan_line(const std::optional<ScanQuality>& scan) {
  return scan ? line("scan", fmt::format("noise {:.2g} mm, spacing {:.2g} mm", scan->noise, scan->spacing)) : "";
}

std::string deviation(const Summary& summary) {
  return fmt::format("input to result {:.2g} mm at most (rms {:.2g}), result to input {:.2g} mm", summary.deviation.max,
                     summary.deviation.rms, summary.reverse_deviation.max);
}

std::string id_list(std::span<const int> ids) {
  const auto shown = ids.first(std::min(ids.size(), kMostIdsInLine));
  return fmt::format("face{} {}{}", ids.size() == 1 ? "" : "s", fmt::join(shown, ", "),
                     shown.size() < ids.size() ? ", ..." : "");
}

/// One line for each type and reason, the worst fallback first.
std::string fallback_lines(std::span<const FaceReport> faces) {
  std::map<std::pair<FaceType, std::string_view>, std::vector<int>, std::greater<>> groups;
  for (const FaceReport& face : faces) {
    if (!face.fallback.empty()) groups[{face.type, face.fallback}].push_back(face.id);
  }
  std::string text;
  std::size_t lines = 0;
  std::size_t unlisted = 0;
  for (const auto& [cause, ids] : groups) {
    if (++lines > kMostFallbackLines) {
      unlisted += ids.size();
    } else {
      text +=
          line("fell back", fmt::format("{} ({}): {}", counted(ids.size(), cause.first), id_list(ids), cause.second));
    }
  }
  if (unlisted > 0) text += line("fell back", counted(unlisted, "more face") + "; see the JSON report");
  return text;
}

/// The faces of a scan that were extended over much of their area, or made up.
std::string unseen_lines(std::span<const FaceReport> faces) {
  constexpr double kMostly = 0.95;
  constexpr double kHardly = 0.1;
  std::vector<int> extended;
  std::vector<int> inferred;
  for (const FaceReport& face : faces)
    if (face.seen && *face.seen < kMostly) (*face.seen < kHardly ? inferred : extended).push_back(face.id);
  return (extended.empty() ? "" : line("extended", id_list(extended) + ": partly seen")) +
         (inferred.empty() ? "" : line("inferred", id_list(inferred) + ": not seen"));
}

/// What was made exact, by kind, and the near misses that were left as they are.
std::string regularity_lines(const Conversion& conversion) {
  // By RegularityType.
  constexpr std::array<std::string_view, kRegularityTypes> kKinds{
      "corner",          "parallel group",  "symmetry",        "symmetry",        "right angle",     "round angle",
      "shared position", "shared position", "shared position", "shared axis",     "shared position", "even spacing",
      "even spacing",    "even spacing",    "equal size",      "equal size",      "ratio",           "round size",
      "tangency",        "equal size",      "symmetry",        "centred pattern", "round coordinate"};
  std::vector<std::pair<std::string_view, size_t>> counts;
  size_t misses = 0;
  for (const RegularityReport& regularity : conversion.regularities) {
    misses += regularity.status == ConstraintStatus::rejected ? 1 : 0;
    if (regularity.status != ConstraintStatus::enforced) continue;
    const std::string_view kind = kKinds[static_cast<int>(regularity.type)];
    auto entry = std::ranges::find(counts, kind, &std::pair<std::string_view, size_t>::first);
    ++(entry != counts.end() ? *entry : counts.emplace_back(kind, 0)).second;
  }
  if (counts.empty()) return {};
  std::vector<std::string> kinds;
  kinds.reserve(counts.size());
  for (const auto& [kind, count] : counts) kinds.push_back(counted(count, kind));
  return line("made exact", fmt::format("{}", fmt::join(kinds, ", "))) +
         line("moved",
              fmt::format(
                  "the surface by {:.2g} mm at most{}", conversion.summary.moved,
                  misses > 0 ? fmt::format("; {} rejected, see the JSON report", counted(misses, "regularity")) : ""));
}

}  // namespace

std::string to_text(const Conversion& conversion) {
  std::string text = line("result", result(conversion.summary) + mostly_facets(conversion.faces));
  text += line("faces", faces_by_type(conversion.faces));
  text += line("analytic", analytic_share(conversion));
  text += scan_line(conversion.summary.scan);
  text += line("deviation", deviation(conversion.summary));
  text += regularity_lines(conversion);
  text += report::feature_lines(conversion.recognition);
  text += fallback_lines(conversion.faces) + unseen_lines(conversion.faces);
  text += report::constraint_lines(conversion.constraints);
  text += report::change_lines(conversion.recognition.changes);
  text += report::removal_lines(conversion.removal);
  if (conversion.history) text += report::history_lines(*conversion.history);
  for (const std::string& note : conversion.notes) text += line("note", note);
  return text;
}

}  // namespace trueup
