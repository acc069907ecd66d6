#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>

#include "report/merge_chart.hpp"
#include "trueup/cluster.hpp"

namespace trueup {
namespace {

constexpr double kPanel = 640;
constexpr double kMargin = 40;

/// A picture shows no more of one patch.
constexpr size_t kMostPoints = 256;

/// Points that double back so often were not listed along their curve, and are drawn as dots.
constexpr double kMostReversals = 0.25;

struct Spot {
  double x = 0;
  double y = 0;
};

/// Curves as they are; anything else by its first three coordinates, seen from a corner.
std::vector<Spot> project(const Patch& patch) {
  const size_t count = patch.coordinates.size() / patch.dimension;
  const size_t shown = std::min(count, kMostPoints);
  std::vector<Spot> spots;
  for (size_t i = 0; i < shown; ++i) {
    const double* p = &patch.coordinates[i * (count - 1) / std::max<size_t>(shown - 1, 1) * patch.dimension];
    if (patch.dimension == 2) {
      spots.push_back({p[0], p[1]});
    } else {
      spots.push_back({(p[0] + p[1]) / std::numbers::sqrt2, (p[1] - p[0] + 2 * p[2]) / std::sqrt(6.0)});
    }
  }
  return spots;
}

/// Fits the patches into the panel.
class View {
 public:
  explicit View(std::span<const Patch> patches) {
    Spot low{INFINITY, INFINITY};
    Spot high{-INFINITY, -INFINITY};
    for (const Patch& patch : patches) {
      for (const Spot& spot : project(patch)) {
        low = {std::min(low.x, spot.x), std::min(low.y, spot.y)};
        high = {std::max(high.x, spot.x), std::max(high.y, spot.y)};
      }
    }
    middle_ = {(low.x + high.x) / 2, (low.y + high.y) / 2};
    if (const double extent = std::max(high.x - low.x, high.y - low.y); extent > 0)
      scale_ = (kPanel - 2 * kMargin) / extent;
  }

  Spot operator()(const Spot& spot) const {
    return {kPanel / 2 + scale_ * (spot.x - middle_.x), kPanel / 2 - scale_ * (spot.y - middle_.y)};
  }

 private:
  Spot middle_;
  double scale_ = 1;
};

bool runs_along(std::span<const Spot> spots) {
  double reversals = 0;
  for (size_t i = 2; i < spots.size(); ++i) {
    const auto [a, b, c] = std::tuple(spots[i - 2], spots[i - 1], spots[i]);
    if ((b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y) < 0) ++reversals;
  }
  return reversals <= kMostReversals * static_cast<double>(spots.size());
}

/// Text for XML, which admits neither control characters nor bytes that are not UTF-8.
std::string escaped(const std::string& name) {
  using Json = nlohmann::json;
  auto valid = Json::parse(Json(name).dump(-1, ' ', false, Json::error_handler_t::replace)).get<std::string>();
  std::string text;
  for (const char c : valid) {
    if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
      text += fmt::format("&#{};", static_cast<int>(c));
    } else {
      text += static_cast<unsigned char>(c) < ' ' ? '?' : c;
    }
  }
  return text;
}

/// Hues a golden angle apart, so that clusters with near numbers differ most.
std::string colour_of(const Cluster& cluster, size_t index) {
  if (cluster.degree == 0) return "#999999";
  const double hue = 2 * std::numbers::pi * std::numbers::phi * static_cast<double>(index);
  const auto channel = [&](int third) {
    return std::lround(115 + 105 * std::cos(hue - third * 2 * std::numbers::pi / 3));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2));
}

std::string draw(const Patch& patch, const View& view, std::string_view caption) {
  const std::vector<Spot> spots = project(patch);
  const bool is_line = patch.dimension == 2 && runs_along(spots);
  std::string path;
  for (const Spot& spot : spots) {
    const auto [x, y] = view(spot);
    path += fmt::format("{}{:.2f} {:.2f}{}", is_line && !path.empty() ? 'L' : 'M', x, y, is_line ? "" : "h.1");
  }
  return fmt::format("<path d=\"{}\"><title>{}: {}</title></path>\n", path, escaped(patch.name), caption);
}

}  // namespace

std::string to_svg(const Clustering& clustering, std::span<const Patch> patches) {
  const bool has_chart = !clustering.merges.accepted.empty() || !clustering.merges.refused.empty();
  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
      "font-family=\"sans-serif\" font-size=\"13\">\n<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n"
      "<text x=\"{2}\" y=\"{3}\" text-anchor=\"middle\" fill=\"#333\">Patches: {4}. Clusters: {5}.</text>\n",
      has_chart ? 2 * kPanel : kPanel, kPanel, kPanel / 2, kMargin / 2, patches.size(), clustering.clusters.size());
  const View view(patches);
  for (size_t i = 0; i < clustering.clusters.size(); ++i) {
    const Cluster& cluster = clustering.clusters[i];
    const std::string caption = fmt::format("cluster {}, {}", i, to_string(cluster.type));
    svg += fmt::format("<g fill=\"none\" stroke=\"{}\" stroke-width=\"2.5\" stroke-linecap=\"round\">\n",
                       colour_of(cluster, i));
    for (const int patch : cluster.patches) svg += draw(patches[patch], view, caption);
    svg += "</g>\n";
  }
  if (has_chart)
    svg += fmt::format("<g transform=\"translate({} 0)\">\n{}</g>\n", kPanel, merge_chart(clustering.merges, kPanel));
  return svg + "</svg>\n";
}

}  // namespace trueup
