#pragma once

#include <TopoDS_Shape.hxx>
#include <gp_Ax2.hxx>
#include <initializer_list>

#include "support/parts.hpp"

namespace trueup::test {

inline gp_Ax2 upwards(double x, double y, double z) { return {gp_Pnt(x, y, z), gp::DZ()}; }

TopoDS_Shape box(const gp_Pnt& low, const gp_Pnt& high);
TopoDS_Shape cylinder(const gp_Ax2& base, double radius, double height);
TopoDS_Shape cone(const gp_Ax2& base, double base_radius, double top_radius, double height);
TopoDS_Shape regular_prism(const gp_Pnt& base, int sides, double radius, double height);
TopoDS_Shape extrude(const TopoDS_Shape& face, double height);

/// Turned about the origin, then shifted.
TopoDS_Shape posed(const TopoDS_Shape& shape, const Vec3& axis, double angle, const Vec3& shift = {});
/// Cut off beyond a plane.
TopoDS_Shape trimmed(const TopoDS_Shape& shape, const Vec3& point, const Vec3& normal);

/// All at once, which is quick for many tools that do not touch each other.
TopoDS_Shape cut_all(const TopoDS_Shape& shape, const std::vector<TopoDS_Shape>& tools);
TopoDS_Shape cut(TopoDS_Shape shape, std::initializer_list<TopoDS_Shape> tools);
TopoDS_Shape fuse(TopoDS_Shape shape, std::initializer_list<TopoDS_Shape> others);

/// Tessellates face by face, by default about as finely as a CAD program's export. In millimetres and radians.
ModelledPart tessellate(const TopoDS_Shape& shape, double sag = 0.03, double chord_angle = 0.45);
/// Those that a tessellation has left on a shape's faces.
Mesh triangles_of(const TopoDS_Shape& shape);

}  // namespace trueup::test
