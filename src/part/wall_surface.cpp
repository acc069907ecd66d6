#include "part/wall_surface.hpp"

namespace trueup {
namespace {

/// Where searches start. They lie so close that the nearest is never on a screw's next turn.
std::vector<Vec2> starting_places(const SplineSurface& surface, const std::optional<Screw>& screw) {
  constexpr double kPerLead = 3;
  constexpr int kPerControl = 2;
  constexpr int kMostAlong = 20'000;
  // The parameter u is about a length.
  const double to_part_turns = screw ? kPerLead * surface.period() / screw->lead() : 0;
  const int along =
      std::max(kPerControl * surface.size(0), static_cast<int>(std::min(to_part_turns, 1.0 * kMostAlong)));
  const int across = kPerControl * surface.size(1);
  std::vector<Vec2> places;
  for (int i = 0; i < along; ++i)
    for (int j = 0; j < across; ++j)
      places.push_back({mix(surface.first(0), surface.last(0), (i + 0.5) / along),
                        mix(surface.first(1), surface.last(1), (j + 0.5) / across)});
  return places;
}

std::vector<Vec3> points_at(const SplineSurface& surface, std::span<const Vec2> places) {
  std::vector<Vec3> points;
  points.reserve(places.size());
  for (const Vec2& place : places) points.push_back(surface.at(place));
  return points;
}

}  // namespace

WallSurface::WallSurface(SplineSurface spline, const std::optional<Screw>& motion)
    : surface(std::move(spline)),
      screw(motion),
      places_(starting_places(surface, screw)),
      points_(points_at(surface, places_)),
      index_(points_) {}

std::shared_ptr<const FittedSpline> WallSurface::under(const SurfaceMesh& mesh, std::span<const int> triangles) const {
  FittedSpline fit{.surface = surface, .is_wall = true};
  fit.samples.reserve(triangles.size() + places_.size());
  for (const int t : triangles) {
    const Vec2 place = locate(mean_of<Vec3>(mesh.corners(t)));
    fit.samples.push_back({surface.at(place), place});
  }
  for (size_t i = 0; i < places_.size(); ++i) fit.samples.push_back({points_[i], places_[i]});
  return std::make_shared<const FittedSpline>(std::move(fit));
}

}  // namespace trueup
