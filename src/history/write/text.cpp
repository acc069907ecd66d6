#include "history/write/text.hpp"

#include <fmt/args.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

namespace trueup::history {
namespace {

std::string term(const std::string& name, double multiple) {
  const auto is_whole = [](double value) { return std::abs(value - std::round(value)) < 1e-11; };
  if (std::abs(multiple - 1) < 1e-11) return name;
  if (multiple < 1 && multiple > 0.01 && is_whole(1 / multiple))
    return fmt::format("{} / {}", name, number(1 / multiple));
  return fmt::format("{} * {}", number(multiple), name);
}

std::string copies_of(const Program& program, const Step& step) {
  if (step.places.size() < 2) return {};
  const auto count = [&](int i) { return program.variables[step.repeats[i].count].value; };
  if (step.repeats.empty()) return fmt::format(", at {} places", step.places.size());
  if (step.repeats.size() == 2) return fmt::format(", in a grid of {} by {}", count(0), count(1));
  if (step.repeats[0].type == PatternType::mirror) return ", and its mirror image";
  return fmt::format(", {} {}", count(0),
                     step.repeats[0].type == PatternType::circular ? "round a circle" : "in a row");
}

std::string_view name_of(const Program& program, const Step& step) {
  const auto standard = step.figures.size() == 1 ? standard_profile_of(program, step.figures[0]) : std::nullopt;
  return standard && !step.revolves ? std::array{"circle", "rectangle", "slot"}[static_cast<int>(standard->kind)]
                                    : "sketch";
}

}  // namespace

std::string number(double value) {
  std::string text = fmt::format("{:.12f}", value);
  // A number that was round before it was turned has lost only its last bits.
  if (const std::string rounder = fmt::format("{:.10f}", value); rounder.ends_with("0000")) text = rounder;
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text == "-0" ? "0" : text;
}

std::string quoted(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string Wording::operator()(const Linear& linear) const {
  std::vector<std::pair<bool, std::string>> terms;
  double constant = linear.constant;
  for (const auto& [index, multiple] : linear.terms) {
    const Variable& variable = program_.variables[index];
    if (variable.name.empty()) constant += multiple * variable.value;
    if (!variable.name.empty()) terms.emplace_back(multiple < 0, term(variable.name, std::abs(multiple)));
  }
  if (terms.empty() || number(constant) != "0") terms.emplace_back(constant < -1e-11, number(std::abs(constant)));
  std::ranges::stable_sort(terms, {}, &std::pair<bool, std::string>::first);
  std::string text;
  for (const auto& [is_negative, words] : terms)
    text += (text.empty() ? (is_negative ? "-" : "") : (is_negative ? " - " : " + ")) + words;
  return text;
}

std::string Wording::factor(const Linear& linear) const {
  const std::string text = (*this)(linear);
  return text.find_first_of(" -") == std::string::npos ? text : "(" + text + ")";
}

std::string Wording::formula(const Variable& variable) const {
  fmt::dynamic_format_arg_store<fmt::format_context> arguments;
  for (const Linear& argument : variable.arguments) arguments.push_back(factor(argument));
  return fmt::vformat(variable.formula, arguments);
}

std::string Wording::value(const Variable& parameter) {
  const std::string text = number(parameter.value);
  return parameter.type == ParameterType::count || text.find('.') != std::string::npos ? text : text + ".0";
}

std::string describe(const Program& program, const Step& step) {
  const auto size = [&](const Linear& linear) { return fmt::format("{:.6g}", program.value(linear)); };
  if (step.is_blend())
    return fmt::format("{} {} edge{} by {}", step.type == StepType::fillet ? "round" : "chamfer", step.edges.size(),
                       step.edges.size() == 1 ? "" : "s", size(step.size));
  if (step.type == StepType::shell) return fmt::format("hollow the body to a wall of {}", size(step.wall));
  std::string text;
  if (const auto& bore = step.bore) {
    text = fmt::format("drill {} wide and {} deep", size(2 * bore->radius), size(bore->depth));
    if (bore->head_radius)
      text += fmt::format(", {} to {}", bore->sink_angle > 0 ? "countersunk" : "counterbored",
                          size(2 * *bore->head_radius));
  } else if (step.revolves) {
    text = step.type == StepType::hole ? "drill a shaped hole"
                                       : (step.cuts ? "cut a revolved sketch" : "revolve a sketch");
  } else {
    text = fmt::format(fmt::runtime(step.cuts ? "cut a {}, {} deep" : "extrude a {} by {}"), name_of(program, step),
                       size(step.size));
    if (step.draft) text += fmt::format(", with a draft of {:.6g} degrees", std::abs(program.value(*step.draft)));
  }
  return text + copies_of(program, step);
}

std::optional<StandardProfile> standard_profile_of(const Program& program, const Figure& figure) {
  const std::vector<Segment>& segments = figure.segments;
  if (segments.size() == 1)
    return StandardProfile{StandardProfile::Kind::circle, segments[0].centre, {}, segments[0].radius};
  std::array<std::vector<Linear>, 2> sides;
  std::vector<const Segment*> arcs;
  for (size_t i = 0; i < segments.size(); ++i) {
    const Segment& segment = segments[i];
    const Segment& next = segments[(i + 1) % segments.size()];
    if (segment.is_arc()) {
      if (!segment.is_smooth || !next.is_smooth || (segment.sweep < 0) != figure.is_opening) return std::nullopt;
      arcs.push_back(&segment);
      if (!(segment.radius - arcs[0]->radius).is_zero()) return std::nullopt;
      continue;
    }
    const int d = (segment.from[0] - next.from[0]).is_zero() ? 0 : 1;
    if (!(segment.from[d] - next.from[d]).is_zero()) return std::nullopt;
    sides[d].push_back(segment.from[d]);
  }
  StandardProfile standard{arcs.size() == 2 ? StandardProfile::Kind::slot : StandardProfile::Kind::rectangle,
                           {},
                           {},
                           arcs.empty() ? Linear{} : arcs[0]->radius};
  if (standard.kind == StandardProfile::Kind::slot ? segments.size() != 4
                                                   : arcs.size() % 4 != 0 || segments.size() != 4 + arcs.size())
    return std::nullopt;
  for (const int d : {0, 1}) {
    const bool has_ends = standard.kind == StandardProfile::Kind::slot && sides[d].empty();
    if (has_ends) sides[d] = {arcs[0]->centre[d], arcs[1]->centre[d]};
    if (sides[d].size() != 2) return std::nullopt;
    standard.centre[d] = 0.5 * (sides[d][0] + sides[d][1]);
    standard.size[d] = std::copysign(1.0, program.value(sides[d][1] - sides[d][0])) * (sides[d][1] - sides[d][0]);
    if (has_ends) standard.size[d].add(standard.radius, 2);
  }
  return standard;
}

std::string call(std::string_view opening, std::span<const std::string> items, std::string_view closing,
                 std::string_view indent) {
  constexpr size_t kWidth = 100;
  std::string line = fmt::format("{}{}{}", opening, fmt::join(items, ", "), closing);
  if (line.size() + indent.size() <= kWidth && line.find('\n') == std::string::npos) return line;
  return fmt::format("{0}\n{1}    {2}\n{1}{3}", opening, indent, fmt::join(items, fmt::format(",\n{}    ", indent)),
                     closing);
}

}  // namespace trueup::history
