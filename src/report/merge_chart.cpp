#include "report/merge_chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace trueup {
namespace {

constexpr double kMargin = 60;
constexpr int kMostDots = 300;  // of each kind
constexpr int kMostTicks = 8;

/// Errors of exactly 0 are drawn this many decades below the largest.
constexpr double kMostDecades = 18;

constexpr std::string_view kAcceptedColour = "#1b6ca8";
constexpr std::string_view kRefusedColour = "#c8452d";

/// Merges to the right, and decades of error upwards.
struct Axes {
  double size;
  double merges;
  int low;
  int high;

  double x(double merge) const { return kMargin + (size - 2 * kMargin) * merge / merges; }
  double y(double decade) const {
    return size - kMargin - (size - 2 * kMargin) * (std::max<double>(decade, low) - low) / (high - low);
  }
};

Axes axes_for(const MergeErrors& errors, double size) {
  std::vector<double> decades;
  for (const auto* list : {&errors.accepted, &errors.refused})
    for (const double error : *list)
      if (error > 0) decades.push_back(std::log10(error));
  if (decades.empty()) decades.push_back(0);
  const auto [least, most] = std::ranges::minmax(decades);
  return {size, static_cast<double>(errors.accepted.size() + errors.refused.size()),
          static_cast<int>(std::floor(std::max(least, most - kMostDecades))), static_cast<int>(std::floor(most)) + 1};
}

std::string label(double x, double y, std::string_view anchor, std::string_view text,
                  std::string_view colour = "#333") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\" fill=\"{}\">{}</text>\n", x, y, anchor, colour,
                     text);
}

std::string grid(const Axes& axes) {
  std::string svg;
  const int step = 1 + (axes.high - axes.low) / kMostTicks;
  for (int decade = axes.high; decade >= axes.low; decade -= step) {
    svg += fmt::format("<path d=\"M{:.1f} {:.1f}H{:.1f}\" stroke=\"#ddd\"/>\n", axes.x(0), axes.y(decade),
                       axes.x(axes.merges));
    svg += label(kMargin - 6, axes.y(decade) + 4, "end", fmt::format("1e{}", decade));
  }
  return svg + label(axes.size / 2, axes.size - kMargin / 2, "middle", "merges, by rising error");
}

std::string dots(const Axes& axes, std::span<const double> errors, size_t before, std::string_view colour) {
  std::string svg;
  const size_t shown = std::min<size_t>(errors.size(), kMostDots);
  for (size_t i = 0; i < shown; ++i) {
    const size_t k = shown == 1 ? 0 : i * (errors.size() - 1) / (shown - 1);
    svg += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"2.5\" fill=\"{}\"/>\n",
                       axes.x(static_cast<double>(before + k) + 0.5), axes.y(std::log10(errors[k])), colour);
  }
  return svg;
}

}  // namespace

std::string merge_chart(const MergeErrors& errors, double size) {
  const Axes axes = axes_for(errors, size);
  const size_t made = errors.accepted.size();
  const double stop = axes.x(static_cast<double>(made));
  return grid(axes) + dots(axes, errors.accepted, 0, kAcceptedColour) +
         dots(axes, errors.refused, made, kRefusedColour) +
         fmt::format("<path d=\"M{:.1f} {}V{}\" stroke=\"#333\" stroke-dasharray=\"5 4\"/>\n", stop, kMargin,
                     size - kMargin) +
         label(stop, kMargin - 8, "middle", fmt::format("stop after {}", made)) +
         label(kMargin, size - kMargin / 2, "start", "made", kAcceptedColour) +
         label(size - kMargin, size - kMargin / 2, "end", "refused", kRefusedColour) +
         label(size / 2, kMargin / 3, "middle", "Merge errors");
}

}  // namespace trueup
