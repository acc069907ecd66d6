#include <fmt/core.h>

#include "report/json_parts.hpp"
#include "report/text_parts.hpp"
#include "trueup/drawing.hpp"

namespace trueup {
namespace {

using report::Json;
using report::line;

Json describe(const CurveCounts& counts) {
  return {{"lines", counts.lines},
          {"arcs", counts.arcs},
          {"circles", counts.circles},
          {"ellipses", counts.ellipses},
          {"spline_spans", counts.spline_spans}};
}

std::string listed(const CurveCounts& counts) {
  std::string text;
  for (const auto& [count, noun] : {std::pair{counts.lines, "line"},
                                    {counts.arcs, "arc"},
                                    {counts.circles, "circle"},
                                    {counts.ellipses, "ellipse"},
                                    {counts.spline_spans, "spline span"}}) {
    if (count > 0) text += (text.empty() ? "" : ", ") + report::counted(count, noun);
  }
  return text.empty() ? "no curves" : text;
}

}  // namespace

std::string to_json(const DrawingConversion& conversion) {
  const DrawingSummary& summary = conversion.summary;
  Json seconds = Json::object();
  for (const StageTime& time : summary.seconds) seconds[time.stage] = time.seconds;
  const Json figures = {{"input", describe(summary.input)},
                        {"output", describe(summary.output)},
                        {"other_entities", summary.other_entities},
                        {"closed_contours", summary.closed_contours},
                        {"shared_curves", summary.shared_curves},
                        {"deviation", {{"max", summary.deviation.max}, {"rms", summary.deviation.rms}}},
                        {"tolerance", summary.tolerance},
                        {"sag", summary.sag},
                        {"seconds", seconds}};
  return report::text_of({{"format", report::kFormat}, {"summary", figures}, {"notes", conversion.notes}});
}

std::string to_text(const DrawingConversion& conversion) {
  const DrawingSummary& summary = conversion.summary;
  std::string text = line("input", listed(summary.input));
  text += line("result", fmt::format("{}; {}", listed(summary.output),
                                     report::counted(summary.closed_contours, "closed contour")));
  if (summary.other_entities > 0) text += line("kept", report::counted(summary.other_entities, "other item"));
  text += line("deviation", fmt::format("{:.2g} mm at most (rms {:.2g}), tolerance {:.2g} mm", summary.deviation.max,
                                        summary.deviation.rms, summary.tolerance));
  if (summary.sag > 0)
    text += line("sag", fmt::format("arcs bow out from the input's chords by {:.2g} mm at most", summary.sag));
  for (const std::string& note : conversion.notes) text += line("note", note);
  return text;
}

}  // namespace trueup
