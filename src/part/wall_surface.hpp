#pragma once

#include <memory>

#include "geometry/point_index.hpp"
#include "geometry/screw.hpp"
#include "geometry/spline_fit.hpp"
#include "geometry/surface_mesh.hpp"

namespace trueup {

/// One smooth stretch of a twisted or lofted wall's profile, carried along its rails.
struct WallSurface {
  /// The rails of `spline` run along u.
  WallSurface(SplineSurface spline, const std::optional<Screw>& motion);

  /// The parameters of the nearest point, on whichever turn that is.
  Vec2 locate(const Vec3& point) const { return surface.nearest(point, places_[index_.nearest(point)]); }
  double distance(const Vec3& point) const { return norm(surface.at(locate(point)) - point); }
  /// As the surface of a face. Its first samples are the centres of these triangles.
  std::shared_ptr<const FittedSpline> under(const SurfaceMesh& mesh, std::span<const int> triangles) const;

  SplineSurface surface;
  std::optional<Screw> screw;  ///< None for a loft.

 private:
  std::vector<Vec2> places_;
  std::vector<Vec3> points_;  ///< By place.
  PointIndex index_;
};

}  // namespace trueup
