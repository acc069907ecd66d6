#include "history/search/splines.hpp"

namespace trueup::history {
namespace {

constexpr int kSteps = 128;

/// By its normals, and how far it runs along the motion.
bool is_extruded(const Target& target, const Target::Patch& patch, const Motion& motion) {
  const auto [low, high] =
      std::ranges::minmax(patch.border, {}, [&](const Vec3& point) { return motion.travel(point); });
  std::vector<double> leans{0};
  for (int w = patch.first_witness; w < patch.end_witness; w += 2)
    leans.push_back(
        std::abs(dot(normalized(target.witnesses()[w + 1].point - target.witnesses()[w].point), motion.frame.z)));
  const double lean = quantile(leans, 0.8);
  return lean < 0.2 && lean * dot(high - low, motion.frame.z) < patch.allowance / 2;
}

/// Its edges, but for those that lie on a longer one there.
std::vector<Polyline> edges_in_section(const Target& target, FaceId face, const Motion& motion) {
  const double slack = target[face].allowance / 2;
  std::vector<Polyline> edges;
  for (const EdgeId edge : target.solid().edges_of(face)) {
    Polyline& points = edges.emplace_back();
    for (int i = 0; i <= kSteps; ++i)
      points.push_back(motion.section(target.solid().edges[edge].curve.at_share(1.0 * i / kSteps)));
  }
  const auto reach = [](const Polyline& points) {
    double length = 0;
    for (size_t i = 1; i < points.size(); ++i) length += norm(points[i] - points[i - 1]);
    return length;
  };
  std::ranges::stable_sort(edges, std::greater{}, reach);
  std::vector<Polyline> kept;
  const auto is_covered = [&](const Vec2& point) {
    const auto passes = [&](const Vec2& from, const Vec2& to) { return Stroke{{}, from, to}.distance(point) < slack; };
    return std::ranges::any_of(
        kept, [&](const Polyline& other) { return std::ranges::adjacent_find(other, passes) != other.end(); });
  };
  for (const Polyline& edge : edges) {
    const auto first = std::ranges::find_if_not(edge, is_covered);
    if (first != edge.end())
      kept.push_back(
          thinned({std::max(first - 1, edge.begin()), std::find_if_not(edge.rbegin(), edge.rend(), is_covered).base()},
                  slack / 4));
  }
  return kept;
}

std::vector<Polyline> turned_profile(const Target::Patch& patch, const Sweep& sweep, const Motion& motion) {
  const Frame& own = sweep.motion.frame;
  const double shift =
      Axis{motion.frame.origin, motion.frame.z}.distance(Axis{own.origin, own.z}.foot(patch.border[0]));
  if (!sweep.motion.revolves ||
      shift + norm(cross(own.z, motion.frame.z)) * patch.box.diagonal() >= patch.allowance / 4)
    return {};
  std::vector<double> parameters;
  parameters.reserve(patch.border.size());
  for (const Vec3& point : patch.border) parameters.push_back(sweep.nearest(sweep.motion.section(point)));
  const auto [first, last] = std::ranges::minmax(parameters);
  Polyline points;
  for (int i = 0; i <= kSteps; ++i)
    points.push_back(motion.section(sweep.motion.at(sweep.profile.at(mix(first, last, 1.0 * i / kSteps)), 0)));
  return {points};
}

}  // namespace

std::vector<Polyline> splines_of(const Target& target, FaceId face, const Motion& motion) {
  const Face& own = target.solid().faces[face];
  if (own.primitive) return {};
  if (motion.revolves)
    return own.sweep() != nullptr ? turned_profile(target[face], *own.sweep(), motion) : std::vector<Polyline>{};
  return is_extruded(target, target[face], motion) ? edges_in_section(target, face, motion) : std::vector<Polyline>{};
}

Polyline thinned(std::span<const Vec2> points, double slack) {
  Polyline kept{points[0]};
  while (points.size() > 1) {
    const auto strays = [&](size_t end) {
      return std::ranges::any_of(points.first(end), [&](const Vec2& p) {
        return Stroke{{}, points[0], points[end]}.distance(p) > slack;
      });
    };
    size_t end = 1;
    while (end + 1 < points.size() && !strays(end + 1)) ++end;
    kept.push_back(points[end]);
    points = points.subspan(end);
  }
  return kept;
}

}  // namespace trueup::history
