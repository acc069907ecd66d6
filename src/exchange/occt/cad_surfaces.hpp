#pragma once

#include <BRepAdaptor_Surface.hxx>
#include <TopoDS_Face.hxx>
#include <memory>
#include <optional>

#include "geometry/spline_surface.hpp"
#include "trueup/primitives.hpp"

namespace trueup {

/// The surface, if the file has it as a primitive.
std::optional<Primitive> analytic_surface(const BRepAdaptor_Surface& surface);

/// The face's surface as a clamped spline: the same shape, unless it is an offset, which is approximated.
/// Null if that fails.
std::shared_ptr<const SplineSurface> as_spline(const TopoDS_Face& face);

/// The parameters of a point on a spline. `guess` is right unless the surface was converted.
Vec2 locate(const SplineSurface& surface, const Vec3& point, const Vec2& guess);

}  // namespace trueup
