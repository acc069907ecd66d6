#include "exchange/occt/cad_surfaces.hpp"

#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <GeomConvert.hxx>
#include <Geom_BSplineSurface.hxx>
#include <Geom_RectangularTrimmedSurface.hxx>
#include <Standard_Failure.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "exchange/occt/occt_session.hpp"

namespace trueup {
namespace {

/// The part of the surface that the face uses, where the whole is periodic or no spline.
Handle(Geom_BSplineSurface) clamped_spline(const TopoDS_Face& face) {
  const Handle(Geom_Surface) surface = BRep_Tool::Surface(face);
  auto spline = Handle(Geom_BSplineSurface)::DownCast(surface);
  if (!spline.IsNull() && !spline->IsUPeriodic() && !spline->IsVPeriodic()) return spline;
  std::array<double, 4> used{};
  std::array<double, 4> whole{};
  BRepTools::UVBounds(face, used[0], used[1], used[2], used[3]);
  surface->Bounds(whole[0], whole[1], whole[2], whole[3]);
  for (const int low : {0, 2}) {
    const bool periodic = low == 0 ? surface->IsUPeriodic() : surface->IsVPeriodic();
    used[low] = periodic ? used[low] : std::max(used[low], whole[low]);
    used[low + 1] = std::min(used[low + 1], periodic ? used[low] + whole[low + 1] - whole[low] : whole[low + 1]);
  }
  spline = GeomConvert::SurfaceToBSplineSurface(
      new Geom_RectangularTrimmedSurface(surface, used[0], used[1], used[2], used[3]));
  if (spline->IsUPeriodic()) spline->SetUNotPeriodic();
  if (spline->IsVPeriodic()) spline->SetVNotPeriodic();
  return spline;
}

bool has_seam(const TopoDS_Face& face) {
  for (TopExp_Explorer edge(face, TopAbs_EDGE); edge.More(); edge.Next())
    if (BRep_Tool::IsClosed(TopoDS::Edge(edge.Current()), face) || BRep_Tool::Degenerated(TopoDS::Edge(edge.Current())))
      return true;
  return false;
}

}  // namespace

std::optional<Primitive> analytic_surface(const BRepAdaptor_Surface& surface) {
  switch (surface.GetType()) {
    case GeomAbs_Plane:
      return Plane{to_vec(surface.Plane().Location()), to_vec(surface.Plane().Axis().Direction())};
    case GeomAbs_Cylinder: {
      const gp_Cylinder cylinder = surface.Cylinder();
      return Cylinder{to_vec(cylinder.Location()), to_vec(cylinder.Axis().Direction()), cylinder.Radius()};
    }
    case GeomAbs_Cone: {
      // From the face's own middle, which tells the nappe and gives a radius above zero.
      const gp_Cone cone = surface.Cone();
      const Vec3 middle = to_vec(surface.Value(0, (surface.FirstVParameter() + surface.LastVParameter()) / 2));
      const Axis axis{to_vec(cone.Apex()), to_vec(cone.Axis().Direction())};
      return Cone{axis.foot(middle), (dot(middle - axis.origin, axis.direction) < 0 ? -1 : 1) * axis.direction,
                  axis.distance(middle), std::abs(cone.SemiAngle())};
    }
    case GeomAbs_Sphere:
      return Sphere{to_vec(surface.Sphere().Location()), surface.Sphere().Radius()};
    case GeomAbs_Torus: {
      const gp_Torus torus = surface.Torus();
      const double out = torus.MajorRadius() +
                         torus.MinorRadius() * std::cos((surface.FirstVParameter() + surface.LastVParameter()) / 2);
      return Torus{to_vec(torus.Location()), to_vec(torus.Axis().Direction()), torus.MinorRadius(),
                   std::copysign(torus.MajorRadius(), out)};
    }
    default:
      return std::nullopt;
  }
}

std::shared_ptr<const SplineSurface> as_spline(const TopoDS_Face& face) try {
  const Handle(Geom_BSplineSurface) spline = clamped_spline(face);
  SplineSurface surface{.degrees = {spline->UDegree(), spline->VDegree()}, .has_seam = has_seam(face)};
  surface.knots[0].assign(spline->UKnotSequence().begin(), spline->UKnotSequence().end());
  surface.knots[1].assign(spline->VKnotSequence().begin(), spline->VKnotSequence().end());
  for (int i = 1; i <= spline->NbUPoles(); ++i)
    for (int j = 1; j <= spline->NbVPoles(); ++j) {
      surface.controls.push_back(to_vec(spline->Pole(i, j)));
      if (spline->IsURational() || spline->IsVRational()) surface.weights.push_back(spline->Weight(i, j));
    }
  return std::make_shared<const SplineSurface>(std::move(surface));
} catch (const Standard_Failure&) {
  return nullptr;
}

Vec2 locate(const SplineSurface& surface, const Vec3& point, const Vec2& guess) {
  constexpr int kGrid = 12;
  constexpr double kSame = 1e-7;
  if (norm(surface.at(guess) - point) < kSame) return guess;
  std::pair<double, Vec2> best{INFINITY, {}};
  for (int k = 0; k < kGrid * kGrid; ++k) {
    const auto along = [&](int direction, int step) {
      return mix(surface.first(direction), surface.last(direction), (step + 0.5) / kGrid);
    };
    const Vec2 uv{along(0, k / kGrid), along(1, k % kGrid)};
    if (const double distance = norm(surface.at(uv) - point); distance < best.first) best = {distance, uv};
  }
  return surface.nearest(point, best.second);
}

}  // namespace trueup
