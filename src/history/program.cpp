#include "history/program.hpp"

namespace trueup::history {

double Program::value(const Linear& linear) const {
  double sum = linear.constant;
  for (const auto& [variable, multiple] : linear.terms) sum += multiple * variables[variable].value;
  return sum;
}

std::vector<Tool> Program::tools_of(const Step& step) const {
  Tool tool{{{}, step.revolves}, {}, step.cuts};
  for (const Figure& figure : step.figures) {
    Contour& contour = tool.profile.emplace_back();
    for (size_t i = 0; i < figure.segments.size(); ++i) {
      const Segment& segment = figure.segments[i];
      const Vec2 from = value(segment.from);
      const Vec2 to = value(figure.segments[(i + 1) % figure.segments.size()].from);
      contour.push_back({segment.is_arc() ? Carrier::circle(value(segment.centre), value(segment.radius))
                                          : Carrier::line(unit(quarter_turned(from - to)), from),
                         from, to, segment.sweep});
    }
  }
  (step.cuts ? tool.low : tool.high) = (step.cuts ? -1 : 1) * value(step.size);
  if (step.draft) tool.flare = (step.cuts ? 1 : -1) * std::tan(value(*step.draft) * kDegree);
  std::vector<Tool> tools;
  for (const Place& place : step.places) {
    Frame& frame = tool.motion.frame = value(place);
    if (dot(cross(frame.x, frame.y), frame.z) < 0) {
      frame.y = -frame.y;
      tool.profile = seen_from(std::move(tool.profile), {}, {1, 0}, true);
    }
    tool.enclose();
    tools.push_back(tool);
  }
  return tools;
}

void Program::move_step(int from, int to) {
  std::rotate(steps.begin() + from, steps.begin() + from + 1, steps.begin() + to + 1);
  for (Variable& variable : variables)
    if (variable.step >= from && variable.step <= to) variable.step = variable.step == from ? to : variable.step - 1;
}

void Program::drop_chain(FaceId chain) {
  for (Step& step : steps) std::erase_if(step.edges, [&](const BrokenEdge& edge) { return edge.chain == chain; });
  const auto index =
      std::ranges::find_if(steps, [](const Step& step) { return step.is_blend() && step.edges.empty(); }) -
      steps.begin();
  if (index == count_of(steps)) return;
  steps.erase(steps.begin() + index);
  for (Variable& variable : variables) {
    if (variable.step == index) variable.name.clear();
    variable.step -= variable.step > index ? 1 : 0;
  }
}

}  // namespace trueup::history
